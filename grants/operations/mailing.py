"""Trying the mail server out, and what to do about its troubles."""

from django.conf import settings
from django.core.exceptions import ValidationError
from django.template.loader import render_to_string
from django.utils.translation import gettext_lazy as _

from grants.accounts.models import User, validate_address
from grants.accounts.services import require_admin
from grants.mail import delivery, outbox, pacing
from grants.mail.faults import Trouble
from grants.mail.messages import message_to

PATIENCE_SECONDS = 15  # someone is waiting for the page

REMEDIES = {
    Trouble.UNREACHABLE: _("Check the host, the port and the scheme in EMAIL_URL."),
    Trouble.ENCRYPTION: _(
        "Check the scheme and the port in EMAIL_URL, and that the server’s certificate is valid "
        "for this host name."
    ),
    Trouble.SIGN_IN: _(
        "Check the user and the password in EMAIL_URL. Where Microsoft 365 no longer takes "
        "passwords over SMTP, use a relay."
    ),
    Trouble.SENDER: _(
        "Check that this account may send as PHDGRANTS_FROM and as PHDGRANTS_BOUNCES."
    ),
    Trouble.BUSY: _("If this keeps happening, set PHDGRANTS_MAILS_A_MINUTE to the server’s limit."),
    Trouble.SILENT: _("Ask whoever runs the mail server to read its log."),
    Trouble.REFUSING: _("Ask whoever runs the mail server whether this site may send to anyone."),
}


def send_test_mail(actor: User, *, email: str) -> None:
    """It is not queued, so the server's answer can be shown. If it passes, any pause ends."""
    require_admin(actor)
    if not settings.SENDS_MAIL:
        raise ValidationError(_("This site has no mail server: set EMAIL_URL."), code="no-server")
    validate_address(email)
    text = render_to_string("operations/test_mail.txt", {"site_url": settings.SITE_URL})
    subject, _blank, body = text.partition("\n\n")
    if fault := delivery.send_at_once(message_to(email, subject, body), timeout=PATIENCE_SECONDS):
        if fault.trouble:
            problem = f"{fault.trouble.label} {REMEDIES[fault.trouble]}"
        else:
            problem = str(_("The mail server refused this mail."))
        raise ValidationError(f"{problem} ({fault.text})", code="not-sent")
    pacing.note_working()
    outbox.resume()
