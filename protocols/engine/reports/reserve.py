"""The main list and the reserve list: who holds a promise, and who is next."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum

from ..inputs.model import MAX_COUNT, Pair, Protocol
from ..runs.state import State


class Doubt(StrEnum):
    """Why a student may get an offer before one who stands higher and wants the same topic."""

    PROTOCOL = "protocol"
    RULES = "rules"
    """Funds or limits that cross."""
    VALUES = "values"
    """A student's value depends on the topic."""


@dataclass(frozen=True)
class Lists:
    main: list[int]
    reserves: dict[int | None, list[int]]
    """By fund where there are several, and otherwise under None."""
    doubt: Doubt | None


def lists(state: State, *, discreet: bool = False) -> Lists:
    """Each student stands by the heaviest pair that they hold, or that they still want.

    With `discreet` there is one reserve, which takes no account of who a fund may pay for.
    """
    promises, rules = state.promises, state.competition.rules
    promised = [pair for s, topics in promises.items() for pair in state.pairs_on(s, topics)]
    wanted = [
        pair
        for pair in (_fundable_by_topic(state) if discreet else state.competition.table.pairs)
        if pair.student not in promises and pair.rank <= state.cuts.get(pair.student, MAX_COUNT)
    ]
    paid: dict[int | None, list[Pair]] = {None: wanted}
    if rules and len(funds := [f.id for f in rules.funds if f.grants]) > 1 and not discreet:
        paid = {fund: [] for fund in funds}
        for pair in wanted:
            for fund in rules.terms(pair.student, pair.topic).funds:
                paid[fund.id].append(pair)
    reserves = {fund: _in_order(state, pairs) for fund, pairs in paid.items()}
    return Lists(_in_order(state, promised), reserves, _doubt(state, wanted, discreet))


def _fundable_by_topic(state: State) -> list[Pair]:
    competition = state.competition
    available, least = competition.table.network.available, competition.least_value
    return [pair for pair in competition.pairs if pair.topic in available and pair.value >= least]


def _in_order(state: State, pairs: Iterable[Pair]) -> list[int]:
    best: dict[int, int] = defaultdict(int)
    for student, _, _, value in pairs:
        best[student] = max(best[student], value)
    position = state.competition.table.position
    return sorted(best, key=lambda student: (-best[student], position[student]))


def _doubt(state: State, wanted: Iterable[Pair], discreet: bool) -> Doubt | None:
    if state.protocol is not Protocol.MERIT:
        return Doubt.PROTOCOL
    if state.crosses or (discreet and state.ruled):
        return Doubt.RULES
    values: dict[int, int] = {}
    if any(values.setdefault(pair.student, pair.value) != pair.value for pair in wanted):
        return Doubt.VALUES
    return None
