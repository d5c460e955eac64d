"""Putting mail in the outbox.

A template's first line is the subject. Its last line introduces a link, which is added on
delivery with the greeting and the signature. Mails get quoted and forwarded, so the link signs in
(`with_key`) only where the reader is asked to act.
"""

import re
from collections.abc import Iterable, Mapping
from typing import Any, Protocol, cast
from urllib.parse import urlsplit

from django.conf import settings
from django.template import Context, Engine
from django.utils import timezone, translation

from grants.mail import pacing, tasks
from grants.mail.models import Mail, MailQuerySet
from grants.site.background import enqueue


class Recipient(Protocol):
    """An account. Accounts and campaigns send mail, so the outbox imports neither."""

    @property
    def language(self) -> str: ...
    @property
    def usual_language(self) -> str: ...


class Campaign(Protocol):
    @property
    def language(self) -> str: ...


def compose(
    recipient: Recipient,
    template: str,
    context: Mapping[str, object] | None = None,
    *,
    campaign: Campaign | None = None,
    path: str = "/",
    language: str = "",
    urgent: bool = False,
    with_key: bool = False,
    names: Mapping[int, str] | None = None,
) -> Mail:
    """An unsaved mail, in the language that its recipient chose, else `language`, else the one
    that they last read the site in, else the campaign's.

    `names` has each student whom it names to someone else, by id, for erasure to find.
    """
    fallback = campaign.language if campaign else settings.LANGUAGE_CODE
    language = recipient.language or language or recipient.usual_language or fallback
    known = {
        "campaign": campaign,
        "recipient": recipient,
        "site": urlsplit(settings.SITE_URL).netloc,
    }
    values = Context({**known, **(context or {})}, autoescape=False)
    with translation.override(language):
        text = Engine.get_default().get_template(template).render(values)
    subject, _, body = text.strip().partition("\n")
    return Mail(
        recipient=cast(Any, recipient),
        campaign=cast(Any, campaign),
        subject=one_line(subject),
        body=tidy(body),
        language=language,
        names={str(pk): name for pk, name in (names or {}).items()},
        path=path,
        urgent=urgent,
        with_key=with_key,
    )


def one_line(subject: str) -> str:
    return " ".join(subject.split())


def tidy(body: str) -> str:
    return re.sub(r"\n{3,}", "\n\n", body.strip())


def post(mails: Iterable[Mail]) -> None:
    """Store mails in the present transaction; they leave after it commits."""
    stored = Mail.objects.bulk_create([m for m in mails if m.recipient.is_active], batch_size=500)
    # A mail waits for its recipient's earlier ones: those are tried now, and share its haste.
    waiting, now = Mail.objects.waiting(), timezone.now()
    people = {mail.recipient_id for mail in stored}
    waiting.filter(recipient__in=people, next_attempt_at__gt=now).update(next_attempt_at=now)
    hurried = {mail.recipient_id for mail in stored if mail.urgent}
    waiting.filter(recipient__in=hurried, urgent=False).update(urgent=True)
    if stored:
        enqueue(tasks.deliver)


def send(
    recipient: Recipient, template: str, context: Mapping[str, object] | None = None, **options: Any
) -> None:
    """Compose one mail and post it."""
    post([compose(recipient, template, context, **options)])


def retry(mails: MailQuerySet) -> None:
    mails.failing().update(status=Mail.Status.WAITING, attempts=0, next_attempt_at=timezone.now())
    enqueue(tasks.deliver)


def note_settled(mails: MailQuerySet) -> None:
    """What these asked for is done. One that was refused is now outdated by any later mail."""
    mails.failing().update(with_key=False)


def resume() -> None:
    """End the pause that the server's trouble caused, without waiting for its time to pass."""
    pacing.try_now()
    Mail.objects.waiting().filter(error="").update(next_attempt_at=timezone.now())
    enqueue(tasks.deliver)


def mark_bounced(mails: MailQuerySet) -> int:
    """The server took these, and could not deliver them. Only `retry` sends them again."""
    sent = mails.filter(status=Mail.Status.SENT)
    return sent.update(status=Mail.Status.BOUNCED, sent_at=None, by_hand=False, error="Bounced")


def forget_names(mails: MailQuerySet, student_ids: Iterable[int]) -> None:
    """However short or common the names are, and whether or not the mails have left."""
    wanted = {str(pk) for pk in student_ids}
    for mail in mails.exclude(names={}):
        if named := wanted & mail.names.keys():
            mail.forget(named)
            mail.save(update_fields=["subject", "body", "names", "calendar"])


def mark_passed_on(mails: MailQuerySet) -> None:
    """Someone delivered these by hand."""
    mails.unsent().update(status=Mail.Status.SENT, sent_at=timezone.now(), by_hand=True)
