"""Some pages read the scores of thousands of students, so each process keeps what it worked out.

Every change is logged under the campaign's lock, so the log says whom to work out again.
Stages are closed, and offers launched, on a fresh reading.
"""

from collections.abc import Callable, Collection, Hashable
from datetime import datetime
from typing import Any, NamedTuple, TypeVar

from grants.campaigns.models import Action, Campaign

T = TypeVar("T")

FEWEST_STUDENTS, MOST_KEPT, MOST_NEWS = 500, 8, 500

OF_SEVERAL_STUDENTS = {Action.STUDENTS_MERGED, Action.PERSON_ERASED}  # though they name one
OF_NO_SCORE = {Action.ASSIGNED, Action.JURORS_REMINDED, Action.NOTICES_RELEASED}


class Kept(NamedTuple):
    entry_id: int
    entry_at: datetime  # an id alone may come again after a restore
    by_student: dict[int, Any]


_kept: dict[Hashable, Kept] = {}


def remembered(
    campaign: Campaign, what: Hashable, work_out: Callable[[Collection[int] | None], dict[int, T]]
) -> dict[int, T]:
    """By student, what `work_out` gives for some students, or for all. Do not change it."""
    key, latest = (campaign.pk, what), campaign.entries.first()
    kept = _kept.pop(key, None)
    touched = _touched(campaign, kept) if kept else None
    if kept is None or touched is None:
        found = work_out(None)
    else:
        found = {pk: each for pk, each in kept.by_student.items() if pk not in touched}
        found |= work_out(touched) if touched else {}
    if latest and len(found) >= FEWEST_STUDENTS:
        _kept[key] = Kept(latest.pk, latest.at, found)
    for oldest in list(_kept)[:-MOST_KEPT]:
        _kept.pop(oldest, None)
    return found


def _touched(campaign: Campaign, kept: Kept) -> set[int] | None:
    """The students for whom something has changed since; None if it may have for anyone."""
    entries = campaign.entries.filter(pk__gte=kept.entry_id).order_by("pk")
    news = list(entries.values_list("at", "action", "student_id")[: MOST_NEWS + 1])
    if not news or len(news) > MOST_NEWS or news[0][0] != kept.entry_at:
        return None
    touched = set()
    for _at, action, student_id in news[1:]:
        if student_id and action not in OF_SEVERAL_STUDENTS:
            touched.add(student_id)
        elif action not in OF_NO_SCORE:
            return None
    return touched
