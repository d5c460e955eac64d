from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from grants.accounts.models import User
from grants.accounts.services import require_admin
from grants.mail import outbox
from grants.mail.models import Mail, server_trouble


def retry_mail(actor: User) -> None:
    require_admin(actor)
    outbox.resume()
    # Sending a bounced offer again restarts its clock, which is for the chair to decide.
    outbox.retry(Mail.objects.exclude(status=Mail.Status.BOUNCED))


def may_pass_on(mail: Mail) -> bool:
    """Marking a mail that the server is about to take would keep it from ever leaving."""
    return not settings.SENDS_MAIL or bool(mail.error or server_trouble())


def pass_on(actor: User, mail: Mail) -> None:
    require_admin(actor)
    if not may_pass_on(mail):
        raise ValidationError(_("This mail is on its way by itself."), code="on-its-way")
    outbox.mark_passed_on(Mail.objects.filter(pk=mail.pk))
