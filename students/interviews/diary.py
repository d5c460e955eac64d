"""When people are in a booked interview, in any campaign, as students or on a panel."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import datetime, timedelta
from typing import NamedTuple

from django.utils import timezone

from students.interviews.models import Slot

LONGEST = timedelta(hours=8)  # of a slot


class Span(NamedTuple):
    starts_at: datetime
    ends_at: datetime
    slot_id: int


class Spans:
    def __init__(self, spans: Iterable[Span] = ()) -> None:
        self._spans = sorted(spans)

    def meeting(self, slot: Slot, but: int | None = None) -> Span | None:
        """One that overlaps this slot, other than itself and the slot `but`."""
        first, last = (
            bisect_left(self._spans, moment, key=lambda span: span.starts_at)
            for moment in (slot.starts_at - LONGEST, slot.ends_at)
        )
        near = (span for span in self._spans[first:last] if span.slot_id not in (slot.pk, but))
        return next((span for span in near if span.ends_at > slot.starts_at), None)


class Diary:
    def __init__(self, user_ids: Collection[int]) -> None:
        booked = Slot.objects.filter(interview__isnull=False, ends_at__gt=timezone.now())
        found: defaultdict[int, list[Span]] = defaultdict(list)
        for slots, person in (
            (booked, "interview__student__user"),
            (booked, "panel__members__user"),
            (booked.filter(panel=None), "campaign__members__user"),
        ):
            theirs = slots.filter(**{f"{person}__in": user_ids}).order_by()
            for user_id, *span in theirs.values_list(person, "starts_at", "ends_at", "pk"):
                found[user_id].append(Span(*span))
        self._spans = {user_id: Spans(spans) for user_id, spans in found.items()}

    def is_busy(self, user_id: int | None, slot: Slot, but: int | None = None) -> bool:
        spans = self._spans.get(user_id or 0)
        return bool(spans and spans.meeting(slot, but))
