"""The stored reasons, as one member of the jury may see them."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from django.utils.translation import gettext as _

from grants.accounts.models import User
from grants.campaigns.access import JURY, require
from grants.campaigns.models import Campaign
from jury.results.models import Explanation
from jury.results.obstacles import Wording, obstacles_in
from jury.results.reasons import FROM_GROUPS, FROM_VALUES, Reason, Unused, in_words
from jury.results.selectors import launched_run
from jury.scoring.recusal import sight_of
from protocols import engine
from protocols.models import Standing
from protocols.outcome.endings import endings_of
from students.funding.selectors import discretion_of
from students.selectors import find_students


class Idle(NamedTuple):
    fund: int
    reason: Unused
    grants: int
    limits: list[int]


@dataclass(frozen=True)
class Why:
    at: datetime
    current: bool
    """Whether the run still stands as it did then."""
    students: dict[int, Reason]
    unused: dict[Unused, int]
    obstacles: dict[int, engine.Obstacle] = field(default_factory=dict)
    idle: list[Idle] = field(default_factory=list)
    """The unused grants again, fund by fund, in a run with rules."""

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
    current = stored.steps >= run.steps
    if not sight_of(user, campaign).whole:
        veil, telling = Reason.HIDDEN, FROM_VALUES
    elif discretion_of(user, campaign).lacks_rules():
        veil, telling = Reason.PRIVATE, FROM_GROUPS
    else:
        idle = [
            Idle(pk, Unused(renamed.get(why, why)), *rest)
            for pk, why, *rest in stored.rules.get("idle", ())
        ]
        return Why(stored.at, current, students, unused, obstacles_in(stored.rules), idle)
    unused = {Unused(veil.value): sum(unused.values())} if unused else {}
    return Why(stored.at, current, _veiled(campaign, students, telling, veil), unused)


def _veiled(
    campaign: Campaign, students: dict[int, Reason], telling: set[Reason], veil: Reason
) -> dict[int, Reason]:
    # If someone still wants a topic, "none is left to them" says that it is valued too low,
    # or that no fund may pay for them on it.
    hoping = Standing.objects.filter(student__campaign=campaign, cut__gt=0)
    hidden = set(hoping.values_list("student", flat=True))
    hidden.update(pk for pk, reason in students.items() if reason in telling)
    plain = {pk: reason for pk, reason in students.items() if pk not in hidden}
    # In order of id, since the order of their reasons would give these away.
    return plain | dict.fromkeys(sorted(hidden & students.keys()), veil)


def told(campaign: Campaign, why: Why, student_ids: Collection[int]) -> dict[int, str]:
    """The reasons of a page of students, as sentences."""
    endings = endings_of(campaign.students.filter(pk__in=student_ids))
    named = (Reason.LIMIT_FULL, Reason.FUNDS_FULL)
    barred = [pk for pk in student_ids if pk in why.obstacles and why.students[pk] in named]
    wording = Wording(campaign)
    rules = {pk: wording.of_obstacle(why.obstacles[pk]) for pk in barred}
    return {
        pk: in_words(why.students[pk], endings.get(pk), rules.get(pk, "")) for pk in student_ids
    }


def unused_told(campaign: Campaign, why: Why) -> list[tuple[str, int, str]]:
    """For each reason: the fund's name if there is one, the number of grants, and a sentence."""
    if not why.idle:
        return [("", count, str(reason.label)) for reason, count in why.unused.items()]
    wording, rows = Wording(campaign), []
    for pk, reason, count, limits in why.idle:
        fund = wording.funds.get(pk)
        text = f"{reason.label} {wording.of_limits(limits)}".strip()
        if fund and reason is Unused.NOBODY_LEFT:
            text = _("No student is left whom this fund may pay for.")
        rows.append((fund.name if fund else "", count, text))
    return rows


def find(campaign: Campaign, why: Why, *, search: str = "", reason: str = "") -> list[int]:
    """The ids of the students without a grant who have this reason and match this search."""
    found = [pk for pk, own in why.students.items() if reason in ("", own)]
    if search:
        named = find_students(campaign.students.all(), search)
        ids = set(named.values_list("pk", flat=True))
        return [pk for pk in found if pk in ids]
    return found
