"""What several services refuse."""

from decimal import Decimal

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from grants.site.templatetags import number


def check_number(given: Decimal, top: int) -> None:
    if not given.is_finite() or not 0 <= given <= top:
        message = _("Give a number from 0 to %(top)s.") % {"top": number(top)}
        raise ValidationError(message, code="range")
    if given != round(given, 4):
        raise ValidationError(_("Give at most four decimals."), code="decimals")


def gone() -> ValidationError:
    return ValidationError(_("This is no longer part of the campaign."), code="gone")
