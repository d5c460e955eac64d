"""The funds and limits that stand in the way, in words. Only for a reader who may know them all."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from grants.campaigns.models import Campaign
from protocols import engine
from students.funding.models import Fund, Limit
from students.funding.selectors import funds_of, limits_of
from students.funding.words import any_of

MOST_NAMED = 5


def to_json(outcomes: engine.Outcomes) -> dict[str, Any]:
    """Each obstacle once, with its students: a few are shared by thousands."""
    students = defaultdict(list)
    for student, obstacle in outcomes.obstacles.items():
        students[obstacle].append(student)
    return {"obstacles": list(students.items()), "idle": outcomes.idle}


def obstacles_in(stored: dict[str, Any]) -> dict[int, engine.Obstacle]:
    return {
        student: engine.Obstacle(*map(tuple, obstacle))
        for obstacle, students in stored.get("obstacles", ())
        for student in students
    }


class Wording:
    def __init__(self, campaign: Campaign) -> None:
        self.campaign = campaign

    @cached_property
    def funds(self) -> dict[int, Fund]:
        return funds_of(self.campaign).in_bulk()

    @cached_property
    def limits(self) -> dict[int, Limit]:
        return limits_of(self.campaign).in_bulk()

    def of_obstacle(self, obstacle: engine.Obstacle) -> str:
        spent = [
            _("%(name)s has no grant left.") % {"name": fund.name}
            for pk in obstacle.funds
            if (fund := self.funds.get(pk))
        ]
        if spent:
            spent.append(_("No other fund may pay for them on a topic that has room."))
        elif obstacle.funds:  # the pool of a campaign that has limits and no fund
            spent.append(_("Every grant is taken."))
        return _some([*self._reached(obstacle.limits), *spent, *map(self._left, obstacle.left)])

    def of_limits(self, limits: Iterable[int]) -> str:
        return _some(self._reached(limits))

    def _reached(self, limits: Iterable[int]) -> list[str]:
        sentences = []
        for limit in map(self.limits.__getitem__, limits):
            facts = {"name": limit.name, "count": limit.grants, "funds": any_of(limit.funds.all())}
            if facts["funds"]:
                sentence = ngettext(
                    "%(name)s has its one grant from %(funds)s.",
                    "%(name)s has its %(count)s grants from %(funds)s.",
                    limit.grants,
                )
            else:
                sentence = ngettext(
                    "%(name)s has its one grant.",
                    "%(name)s has its %(count)s grants.",
                    limit.grants,
                )
            sentences.append(sentence % facts)
        return sentences

    def _left(self, pk: int) -> str:
        fund = self.funds[pk]
        facts = {
            "name": fund.name,
            "topics": any_of(fund.topic_groups),
            "students": any_of(fund.student_groups),
        }
        if facts["topics"] and facts["students"]:
            return (
                _("What is left in %(name)s is for %(students)s students on %(topics)s topics.")
                % facts
            )
        if facts["topics"]:
            return _("What is left in %(name)s is for %(topics)s topics only.") % facts
        if facts["students"]:
            return _("What is left in %(name)s is for %(students)s students only.") % facts
        return _("A limit keeps what is left in %(name)s from them.") % facts


def _some(sentences: Sequence[str]) -> str:
    more = [_("Other rules stand in the way too.")] * (len(sentences) > MOST_NAMED + 1)
    return " ".join([*sentences[:MOST_NAMED], *more] if more else sentences)
