"""A mail as it goes over the wire."""

from urllib.parse import urlsplit

from django.conf import settings
from django.core.mail import EmailMessage

from grants import addresses
from grants.mail.models import Mail


def message_of(mail: Mail) -> EmailMessage:
    host = urlsplit(settings.SITE_URL).hostname
    # The same on every attempt, so that mailboxes can drop a second copy.
    headers = {"Message-ID": f"<{mail.pk}.{mail.created_at:%Y%m%d%H%M%S%f}@{host}>"}
    if mail.campaign and addresses.is_valid(contact := mail.campaign.contact_address):
        headers["Reply-To"] = contact
    message = message_to(mail.recipient.email, mail.subject, mail.text(), headers)
    if mail.calendar:
        message.attach("interview.ics", mail.calendar, "text/calendar")
    return message


def message_to(
    address: str, subject: str, text: str, headers: dict[str, str] | None = None
) -> EmailMessage:
    if not addresses.is_valid(address):  # Django would encode it into another address
        raise ValueError(f"{address} is not an address that mail can be sent to")
    return EmailMessage(
        subject,
        text,
        from_email=settings.BOUNCE_ADDRESS or settings.DEFAULT_FROM_EMAIL,  # the envelope's
        to=[address],
        headers={
            "From": settings.DEFAULT_FROM_EMAIL,
            "Auto-Submitted": "auto-generated",
            **(headers or {}),
        },
    )
