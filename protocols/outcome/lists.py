"""The main list and the reserve list of a run. Their order tells of the jury's values."""

from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from typing import NamedTuple

from django.utils.translation import gettext as _

from protocols import engine, history
from protocols.models import Run
from protocols.selectors import Ranking, standing_of
from students.funding.models import Fund
from students.funding.selectors import HIDDEN, Discretion, discretion_of
from students.models import Student
from students.selection.selectors import pairs_still_in


class Reserve(NamedTuple):
    fund: Fund | None
    """None where there is one list for all."""
    students: list[int]


class Position(NamedTuple):
    fund: Fund | None
    number: int


@dataclass(frozen=True)
class Lists:
    main: list[int]
    """Who holds an offer or has accepted, in the jury's order."""
    accepted: set[int]
    reserves: list[Reserve]
    doubt: engine.Doubt | None

    @property
    def exact(self) -> bool:
        return self.doubt is None

    @property
    def caveat(self) -> str:
        match self.doubt:
            case engine.Doubt.PROTOCOL:
                return _(
                    "The order is indicative. The jury seeks the best result over all students and "
                    "topics, so an offer may go to someone further down the list."
                )
            case engine.Doubt.RULES:
                return _(
                    "The order is indicative. The rules on who can be funded may send an offer to "
                    "someone further down the list."
                )
            case engine.Doubt.VALUES:
                return _(
                    "The order is indicative. Each student stands by their strongest application, "
                    "and on a given topic the order may differ."
                )
        return _(
            "The order is exact: nobody on this list is offered a topic ahead of someone above "
            "them who wants it."
        )


def lists_of(run: Run, discretion: Discretion) -> Lists:
    campaign = run.campaign
    # Who is on a fund's list, or on none, would tell who is in a hidden group.
    discreet = not discretion.whole and (
        campaign.funds.filter(HIDDEN).exists() or campaign.limits.filter(HIDDEN).exists()
    )
    last_step = run.history.filter(number=run.steps).values_list("at", flat=True).first()
    found, accepted = _worked_out(run, run.steps, last_step or campaign.launched_at, discreet)
    funds: dict[int | None, Fund] = {fund.pk: fund for fund in campaign.funds.all()}
    reserves = [Reserve(funds.get(fund), students) for fund, students in found.reserves.items()]
    return Lists(found.main, accepted, reserves, found.doubt)


@lru_cache(maxsize=4)
def _worked_out(
    run: Run, steps: int, at: datetime | None, discreet: bool
) -> tuple[engine.Lists, set[int]]:
    """Thousands of waiting students read their position. The date tells a step from one that had
    its number before a rollback or a restore."""
    state = history.state_of(run)
    return engine.lists(state, discreet=discreet), set(state.accepted)


def is_told_position(run: Run, student: Student, ranking: Ranking | None = None) -> bool:
    """Only one who waits. “Not on the list” would tell someone who is out before their notice."""
    campaign = student.campaign
    if not (campaign.shows_positions and run.announced) or student.offers.promises().exists():
        return False
    standing, ranking = standing_of(student), ranking or Ranking(student, run)
    wanted = ranking.wanted(standing.cut if standing else None)
    return any(ranking.sift(wanted)) and pairs_still_in(campaign).filter(student=student).exists()


def positions_of(run: Run, student: Student) -> tuple[list[Position], Lists]:
    """A student's places on the lists that anyone may read."""
    lists = lists_of(run, discretion_of(None, run.campaign))
    own = [
        Position(fund, students.index(student.pk) + 1)
        for fund, students in lists.reserves
        if student.pk in students
    ]
    return own, lists
