"""Putting mail in the outbox.

A template's first line is the subject. Its last line introduces a link, which is added on
delivery. Mails get quoted and forwarded, so the link signs in (`with_key`) only where the reader is
asked to act.
"""

import re
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from django.conf import settings
from django.template import Context, Engine
from django.utils import timezone, translation

from grants.accounts.models import User
from grants.mail import tasks
from grants.mail.models import Mail, MailQuerySet
from grants.site.background import enqueue

if TYPE_CHECKING:
    from grants.campaigns.models import Campaign


def compose(
    recipient: User,
    template: str,
    context: Mapping[str, object] | None = None,
    *,
    campaign: "Campaign | None" = None,
    path: str = "/",
    language: str = "",
    urgent: bool = False,
    with_key: bool = False,
) -> Mail:
    """An unsaved mail, in the recipient's language, else `language`, else the campaign's."""
    fallback = campaign.language if campaign else settings.LANGUAGE_CODE
    names = {"campaign": campaign, "recipient": recipient, **(context or {})}
    values = Context(names, autoescape=False)
    with translation.override(recipient.language or language or fallback):
        text = Engine.get_default().get_template(template).render(values)
    subject, _, body = text.strip().partition("\n")
    return Mail(
        recipient=recipient,
        campaign=campaign,
        subject=" ".join(subject.split()),
        body=re.sub(r"\n{3,}", "\n\n", body.strip()),
        path=path,
        urgent=urgent,
        with_key=with_key,
    )


def post(mails: Iterable[Mail]) -> None:
    """Store mails in the present transaction; they leave after it commits."""
    stored = Mail.objects.bulk_create([m for m in mails if m.recipient.is_active], batch_size=500)
    # An urgent mail takes its recipient's earlier ones along, or old news would arrive last.
    hurried = {mail.recipient_id for mail in stored if mail.urgent}
    earlier = Mail.objects.filter(recipient__in=hurried, status=Mail.Status.WAITING, urgent=False)
    earlier.update(urgent=True)
    if stored:
        enqueue(tasks.deliver)


def send(
    recipient: User, template: str, context: Mapping[str, object] | None = None, **options: Any
) -> None:
    """Compose one mail and post it."""
    post([compose(recipient, template, context, **options)])


def retry(mails: MailQuerySet) -> None:
    mails.failing().update(status=Mail.Status.WAITING, attempts=0, next_attempt_at=timezone.now())
    enqueue(tasks.deliver)


def mark_passed_on(mails: MailQuerySet) -> None:
    """Someone delivered these by hand."""
    mails.unsent().update(status=Mail.Status.SENT, sent_at=timezone.now())
