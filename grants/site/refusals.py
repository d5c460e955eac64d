"""What services on every floor refuse, in the same words."""

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise


def field_error(field: str, message: StrOrPromise, *, code: str) -> ValidationError:
    """A page shows it beside that field, and the API gives its code."""
    return ValidationError({field: ValidationError(message, code=code)})


def just_removed() -> ValidationError:
    return ValidationError(_("Someone has just removed this."), code="removed")


def check_reason(reason: str) -> None:
    if not reason.strip():
        raise field_error("reason", _("Give a reason."), code="required")
