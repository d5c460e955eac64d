"""Delivery. A crash between sending and noting it sends a mail twice; none is ever dropped."""

from contextlib import suppress
from datetime import timedelta
from urllib.parse import urlsplit

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.core.mail.backends.base import BaseEmailBackend
from django.db.models import F
from django.utils import timezone
from django.utils.translation import gettext as _

from grants.mail.models import Mail
from grants.site.background import enqueue
from grants.site.celery import app

BATCH = 50
MOST_ATTEMPTS = 32  # about a day
LEASE = timedelta(seconds=45)  # how long a claimed mail is left to a worker that may have died


@app.task
def deliver() -> None:
    if not settings.SENDS_MAIL:
        return
    batch = list(
        Mail.objects.due().select_related("recipient", "campaign").order_by("-urgent", "id")[:BATCH]
    )
    connection = get_connection()
    for mail in batch:
        if _claim(mail):
            _attempt(mail, connection)
    _hang_up(connection)
    if len(batch) == BATCH:
        enqueue(deliver)


def sweep() -> None:
    if settings.SENDS_MAIL and Mail.objects.due().exists():
        enqueue(deliver)


def waiting() -> dict[str, int]:
    return {_("Mails to send"): Mail.objects.filter(status=Mail.Status.WAITING).count()}


def _claim(mail: Mail) -> bool:
    still_due = Mail.objects.due().filter(pk=mail.pk)
    return bool(
        still_due.update(next_attempt_at=timezone.now() + LEASE, attempts=F("attempts") + 1)
    )


def _attempt(mail: Mail, connection: BaseEmailBackend) -> None:
    row = Mail.objects.filter(pk=mail.pk, status=Mail.Status.WAITING)
    try:
        connection.open()
        connection.send_messages([_message(mail)])
    except (OSError, ValueError) as error:  # SMTP errors are OSErrors; a bad address, ValueError
        _hang_up(connection)
        row.update(
            status=Mail.Status.FAILED if mail.attempts + 1 >= MOST_ATTEMPTS else mail.status,
            next_attempt_at=timezone.now() + timedelta(seconds=min(5 * 2**mail.attempts, 3600)),
            error=f"{type(error).__name__}: {error}"[:500],
        )
    else:
        row.update(status=Mail.Status.SENT, sent_at=timezone.now(), error="")


def _message(mail: Mail) -> EmailMessage:
    host = urlsplit(settings.SITE_URL).hostname
    headers = {
        # The same on every attempt, so that mailboxes can drop a second copy.
        "Message-ID": f"<{mail.pk}.{mail.created_at:%Y%m%d%H%M%S%f}@{host}>",
        "Auto-Submitted": "auto-generated",
    }
    if mail.campaign and (contact := mail.campaign.contact_address):
        headers["Reply-To"] = contact
    return EmailMessage(mail.subject, mail.text(), to=[mail.recipient.email], headers=headers)


def _hang_up(connection: BaseEmailBackend) -> None:
    with suppress(OSError):
        connection.close()
