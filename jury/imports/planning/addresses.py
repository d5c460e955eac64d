"""Addresses from a file, under the rules of `students.accounts`, for many people at once."""

from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.utils.translation import gettext_noop

from grants.sheets import Note
from grants.sheets.notes import note

INVALID = gettext_noop("“%(text)s” is not an e-mail address.")


def fault(address: str) -> Note | None:
    """The reader is more lenient than the sign-in page, which this address must pass."""
    try:
        validate_email(address)
    except ValidationError:
        return note(INVALID, text=address)
    return None
