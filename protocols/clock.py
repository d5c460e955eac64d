"""A student's time to answer runs only while they could have read the offer and answered it."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import StrEnum

from django.utils import timezone

from grants.operations.models import Outage

USUAL_DELIVERY = timedelta(minutes=30)
# Less than this is given back in silence, so that a restart of the site mails nobody.
NOTICEABLE = timedelta(hours=1)
LAST_MINUTES = timedelta(minutes=5)


class Cause(StrEnum):
    LATE_MAIL = "late-mail"
    OUTAGE = "outage"
    RESTORE = "restore"


@dataclass(frozen=True)
class Loss:
    """The time before a deadline that the student never had."""

    time: timedelta
    cause: Cause | None
    """Set where they must be told: they may think that it is too late, or that they answered."""

    @property
    def is_noticeable(self) -> bool:
        return self.time >= NOTICEABLE


def loss(
    start: datetime, handed_over: datetime, deadline: datetime, outages: Iterable[Outage]
) -> Loss:
    """Of the time from `start` to `deadline`, for an offer whose mail left at `handed_over`."""
    late = handed_over - start if handed_over - start > USUAL_DELIVERY else timedelta()
    cause = Cause.LATE_MAIL if late and 2 * late > deadline - start else None
    down, restored = timedelta(), False
    for outage in outages:
        begins, ends = max(outage.start, start + late), outage.end or timezone.now()
        restored |= outage.restored and ends > start
        if begins < ends and begins < deadline + late + down:
            down += ends - begins
            # Whoever came at the last moment, and failed, had no time to come again.
            if down >= NOTICEABLE or deadline - ends < max(ends - begins, LAST_MINUTES):
                cause = Cause.OUTAGE
    return Loss(late + down, Cause.RESTORE if restored else cause)
