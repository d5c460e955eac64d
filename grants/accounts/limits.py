"""Rate limits, counted in the database so that they hold across processes and without Redis."""

from datetime import datetime, timedelta

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _

from grants.accounts.models import Attempt, normal_address

WINDOW = timedelta(minutes=15)
PER_ADDRESS = 5
PER_CLIENT = 200  # a whole campus may share one network address


def count_attempt(action: str, email: str, client: str) -> list[Attempt]:
    """Count a try, or refuse it. Known and unknown addresses are treated alike."""
    limits = {_key(action, normal_address(email)): PER_ADDRESS, _key(action, client): PER_CLIENT}
    # Write, then count: tries made at the same moment see each other.
    attempts = [Attempt.objects.create(key=key) for key in limits]
    recent = Attempt.objects.filter(at__gt=timezone.now() - WINDOW)
    if any(recent.filter(key=key).count() > most for key, most in limits.items()):
        forget(attempts)
        raise ValidationError(_("Too many attempts. Try again in 15 minutes."), code="rate-limited")
    return attempts


def count_in_minute(action: str, client: str, now: datetime, most: int) -> bool:
    """Whether a try is within the limit of this minute of the clock."""
    key = _key(action, f"{client} {now:%Y-%m-%d %H:%M}")
    # Count, then write: a few at once may slip past, but a flood takes no lock from anyone.
    if Attempt.objects.filter(key=key).count() >= most:
        return False
    Attempt.objects.create(key=key)
    return True


def forget(attempts: list[Attempt]) -> None:
    Attempt.objects.filter(pk__in=[attempt.pk for attempt in attempts]).delete()


def _key(action: str, who: str) -> str:
    return salted_hmac(f"attempt:{action}", who, algorithm="sha256").hexdigest()
