"""Pages rank thousands of students, so each process keeps the tallies that it last worked out.

Every change is logged under the campaign's lock, so the log says exactly what to work out again.
No decision is taken on these.
"""

from datetime import datetime
from typing import NamedTuple

from grants.campaigns.models import Action, Campaign
from jury.stages.marks import Tally, tally
from students.selection.models import Stage

MOST_KEPT, MOST_NEWS = 8, 500

OF_ONE_STUDENT = {
    Action.SCORE_SET,
    Action.VALUE_OVERRIDDEN,
    Action.ELIGIBILITY_SET,
    Action.CONFLICT_DECLARED,
    Action.CONFLICT_LIFTED,
    Action.CALLED_UP,
}
OF_NO_MARK = {
    Action.COMMENT_WRITTEN,
    Action.LIST_AMENDED,
    Action.ASSIGNED,
    Action.JURORS_REMINDED,
    Action.NOTICE_WORDED,
    Action.NOTICES_RELEASED,
}


class Kept(NamedTuple):
    entry_id: int
    entry_at: datetime  # an id alone may come again after a restore
    tallies: dict[int, Tally]


_kept: dict[tuple[int, int | None], Kept] = {}


def tallies_of(campaign: Campaign, stage: Stage | None) -> dict[int, Tally]:
    """What `tally` gives. Callers must not change it."""
    key, latest = (campaign.pk, stage.pk if stage else None), campaign.entries.first()
    kept = _kept.pop(key, None)
    touched = _touched(campaign, kept) if kept else None
    if kept is None or touched is None:
        tallies = tally(campaign, stage)
    else:
        tallies = {pk: each for pk, each in kept.tallies.items() if pk not in touched}
        tallies |= tally(campaign, stage, touched) if touched else {}
    if latest:
        _kept[key] = Kept(latest.pk, latest.at, tallies)
    for oldest in list(_kept)[:-MOST_KEPT]:
        _kept.pop(oldest, None)
    return tallies


def _touched(campaign: Campaign, kept: Kept) -> set[int] | None:
    """The students whose marks may have moved since; None if anyone's may have."""
    entries = campaign.entries.filter(pk__gte=kept.entry_id).order_by("pk")
    news = list(entries.values_list("at", "action", "student_id")[: MOST_NEWS + 1])
    if not news or len(news) > MOST_NEWS or news[0][0] != kept.entry_at:
        return None
    touched = set()
    for _at, action, student_id in news[1:]:
        if action in OF_ONE_STUDENT and student_id:
            touched.add(student_id)
        elif action not in OF_NO_MARK:
            return None
    return touched
