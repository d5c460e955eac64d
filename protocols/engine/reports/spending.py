"""How much of each fund and limit the promises take, and what a fund can no longer spend."""

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple, Self

from ..deciding.matching import best_matching
from ..inputs.model import Json
from ..runs.keeping import paying_funds
from ..runs.state import State


class Use(NamedTuple):
    grants: int
    accepted: int
    on_offer: int
    stranded: int = 0
    """Of a fund, the grants that too few students or places are left for, whoever answers what."""

    @property
    def free(self) -> int:
        return self.grants - self.accepted - self.on_offer


@dataclass(frozen=True)
class Spending:
    """Supposing that every open offer is accepted. Until the close, who pays may change."""

    funds: dict[int, Use]
    limits: dict[int, Use]

    def to_json(self) -> Json:
        return {name: [[id, *use] for id, use in uses.items()] for name, uses in vars(self).items()}

    @classmethod
    def from_json(cls, data: Json) -> Self:
        uses = (data.get(name, ()) for name in ("funds", "limits"))
        return cls(*({id: Use(*use) for id, *use in rows} for rows in uses))


def spending(state: State) -> Spending:
    if (rules := state.rules) is None:
        return Spending({}, {})
    matching = best_matching(state, with_open=True)
    funds: Counter[tuple[int, bool]] = Counter()
    limits: Counter[tuple[int, bool]] = Counter()
    for student, fund in paying_funds(state, matching).items():
        is_open = student in state.open
        funds[fund, is_open] += 1
        near = rules.terms(student, matching[student]).limits
        limits.update((limit.id, is_open) for limit in near if limit.counts(fund))
    lost = stranded(state)
    return Spending(
        {
            f.id: Use(f.grants, funds[f.id, False], funds[f.id, True], lost[f.id])
            for f in rules.funds
        },
        {m.id: Use(m.grants, limits[m.id, False], limits[m.id, True]) for m in rules.limits},
    )


def stranded(state: State) -> dict[int, int]:
    competition, promises = state.competition, state.promises
    rules, places = competition.funding.rules, {t.id: t.places for t in competition.topics}
    short = {fund.id: fund.grants for fund in rules.funds}
    students: dict[int, set[int]] = {fund: set() for fund in short}
    topics: dict[int, set[int]] = {fund: set() for fund in short}
    room = dict.fromkeys(short, 0)
    for student in competition.students:
        if not any(short.values()):
            break
        for topic in {*promises.get(student, ()), *_fallbacks(state, student)}:
            for fund in rules.terms(student, topic).funds:
                if short[id := fund.id] and state.paid.get(student, id) == id:
                    room[id] += 0 if topic in topics[id] else places[topic]
                    students[id].add(student)
                    topics[id].add(topic)
                    short[id] = max(0, fund.grants - min(len(students[id]), room[id]))
    return short


def _fallbacks(state: State, student: int) -> tuple[int, ...]:
    return () if student in state.accepted else state.list_of(student)
