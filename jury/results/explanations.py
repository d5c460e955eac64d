"""The stored reasons, as one member of the jury may see them."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime

from grants.accounts.models import User
from grants.campaigns.access import JURY, require
from grants.campaigns.models import Campaign
from jury.results.models import Explanation
from jury.results.reasons import FROM_VALUES, Reason, Unused, in_words
from jury.results.selectors import launched_run
from jury.scoring.recusal import sight_of
from protocols.endings import endings_of
from protocols.models import Standing
from students.selectors import matching


@dataclass(frozen=True)
class Why:
    at: datetime
    current: bool
    """Whether the run still stands as it did then."""
    students: dict[int, Reason]
    unused: dict[Unused, int]

    @property
    def counts(self) -> dict[Reason, int]:
        counts = Counter(self.students.values())
        return {reason: counts[reason] for reason in Reason if reason in counts}


def why_of(user: User, campaign: Campaign) -> Why | None:
    """None until the reasons are worked out. A live run outruns them, so there they may be old."""
    require(user, campaign, *JURY)
    run = launched_run(campaign)
    stored = Explanation.objects.filter(run=run).first()
    if stored is None or (run.is_closed and stored.steps < run.steps):
        return None
    # Closing early and running out of time are no steps of the engine's, so it knows of neither.
    renamed = {Reason.STILL_TO_OFFER.value: Reason.CUT_SHORT.value} if run.is_cut_short else {}
    ids = {renamed.get(reason, reason): pks for reason, pks in stored.students.items()}
    counts = {renamed.get(reason, reason): count for reason, count in stored.unused.items()}
    students = {pk: reason for reason in Reason for pk in sorted(ids.get(reason, []))}
    unused = {reason: counts[reason] for reason in Unused if reason in counts}
    if not sight_of(user, campaign).whole:
        students = _without_values(campaign, students)
        unused = {Unused.HIDDEN: sum(unused.values())} if unused else {}
    return Why(stored.at, stored.steps >= run.steps, students, unused)


def _without_values(campaign: Campaign, students: dict[int, Reason]) -> dict[int, Reason]:
    # If someone still wants a topic, "none is left to them" says that it is valued too low.
    hoping = Standing.objects.filter(student__campaign=campaign, cut__gt=0)
    hidden = set(hoping.values_list("student", flat=True))
    hidden.update(pk for pk, reason in students.items() if reason in FROM_VALUES)
    plain = {pk: reason for pk, reason in students.items() if pk not in hidden}
    # In order of id, since the order of their reasons would give these away.
    return plain | dict.fromkeys(sorted(hidden & students.keys()), Reason.HIDDEN)


def told(campaign: Campaign, why: Why, student_ids: Collection[int]) -> dict[int, str]:
    """The reasons of a page of students, as sentences."""
    endings = endings_of(campaign.students.filter(pk__in=student_ids))
    return {pk: in_words(why.students[pk], endings.get(pk)) for pk in student_ids}


def find(campaign: Campaign, why: Why, *, search: str = "", reason: str = "") -> list[int]:
    """The ids of the students without a grant who have this reason and match this search."""
    found = [pk for pk, own in why.students.items() if reason in ("", own)]
    if search:
        named = matching(campaign.students.all(), search, "name", "reference", "user__email")
        ids = set(named.values_list("pk", flat=True))
        return [pk for pk in found if pk in ids]
    return found
