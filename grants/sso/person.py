"""What every way of signing on ends in: a person, or a refusal."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from requests import RequestException

TIMEOUT_SECONDS = 5


@dataclass(frozen=True)
class Person:
    """What the provider vouches for."""

    issuer: str
    subject: str
    verified_address: str  # empty if it vouches for none

    @classmethod
    def from_claims(cls, issuer: str, subject: object, address: object) -> "Person":
        if not (plain := _plain(subject)):
            raise ValueError("the provider gave no lasting subject")
        return cls(issuer, plain, _plain(address))


def _plain(claim: object) -> str:
    """Of an attribute with several values, the first."""
    claim = claim[0] if isinstance(claim, list) and claim else claim
    return claim if isinstance(claim, str) and len(claim) <= 255 and claim.isprintable() else ""


def stale() -> ValidationError:
    message = _("This sign-in is out of date, or was started in another browser.")
    return ValidationError(message, code="stale")


@contextmanager
def explained(*refusals: type[Exception]) -> Iterator[None]:
    """A sentence for the person. The cause stays chained to it, for the admin's log."""
    refusals += (LookupError, TypeError, ValueError)
    try:
        yield
    except ValidationError:
        raise
    except RequestException as error:
        message = _("The university’s sign-in service is not answering.")
        raise ValidationError(message, code="unreachable") from error
    except refusals as error:
        message = _(
            "The answer of the university’s sign-in service could not be accepted. "
            "This site’s admin will find the cause in its log."
        )
        raise ValidationError(message, code="invalid") from error
