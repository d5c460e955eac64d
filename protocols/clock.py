"""A student's time to answer runs only while they could have read the offer and answered it."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import StrEnum

from django.db.models import F, Q
from django.utils import timezone

from grants.mail.models import Mail
from grants.operations.models import Outage

USUAL_DELIVERY = timedelta(minutes=30)
# Less than this is given back in silence, so that a restart of the site mails nobody.
NOTICEABLE = timedelta(hours=1)
LAST_MINUTES = timedelta(minutes=5)
# Someone is waiting for it. Less than the sweep's grace, so that it shows before an expiry.
USUAL_LINK = timedelta(minutes=1)


class Cause(StrEnum):
    LATE_MAIL = "late-mail"
    LATE_LINK = "late-link"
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


def waits_for_links(since: datetime, **recipients: object) -> dict[int | None, list[Outage]]:
    """By account. A link signs in once, so until a new one leaves the site is shut to its asker."""
    held = Q(status=Mail.Status.WAITING, created_at__lt=timezone.now() - USUAL_LINK)
    late = Q(sent_at__gt=since) & Q(sent_at__gt=F("created_at") + USUAL_LINK)
    links = Mail.objects.filter(held | late, campaign=None, with_key=True, **recipients)
    waits: dict[int | None, list[Outage]] = defaultdict(list)
    for user, asked, left in links.values_list("recipient", "created_at", "sent_at"):
        waits[user].append(Outage(start=asked, end=left))
    return waits


def loss(
    start: datetime,
    handed_over: datetime,
    deadline: datetime,
    outages: Sequence[Outage],
    waits: Sequence[Outage] = (),
) -> Loss:
    """Of the time from `start` to `deadline`, for an offer whose mail left at `handed_over`."""
    lost = _loss(start, handed_over, deadline, outages)
    if not waits:
        return lost
    in_all = _loss(start, handed_over, deadline, sorted([*outages, *waits], key=lambda o: o.start))
    return Loss(in_all.time, lost.cause or (Cause.LATE_LINK if in_all.cause else None))


def _loss(
    start: datetime, handed_over: datetime, deadline: datetime, outages: Iterable[Outage]
) -> Loss:
    late = handed_over - start if handed_over - start > USUAL_DELIVERY else timedelta()
    cause = Cause.LATE_MAIL if late and 2 * late > deadline - start else None
    down, restored, counted_to = timedelta(), False, start + late
    for outage in outages:
        begins, ends = max(outage.start, counted_to), outage.end or timezone.now()
        restored |= outage.restored and ends > start
        if begins < ends and begins < deadline + late + down:
            down, counted_to = down + (ends - begins), ends
            # Whoever came at the last moment, and failed, had no time to come again.
            if down >= NOTICEABLE or deadline - ends < max(ends - begins, LAST_MINUTES):
                cause = Cause.OUTAGE
    return Loss(late + down, Cause.RESTORE if restored else cause)
