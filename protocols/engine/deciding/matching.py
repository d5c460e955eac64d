"""The final matching: the most valuable, and among those the kindest to the students' ranks.

Under `merit` it is the merit matching instead.
"""

from collections.abc import Mapping

from ..inputs.model import Pair, Protocol
from ..runs.events import Closed
from ..runs.keeping import Promises, new_matcher, paying_funds, unpinned
from ..runs.state import State
from ..solvers.matcher import Matcher
from ..solvers.routing import Router
from . import crossing
from .merit import merit_matching_of

# Beyond any sum of ranks, so that ranks only ever break a tie of value.
VALUE_FIRST = 2**56


def best_matching(state: State, *, with_open: bool = False) -> dict[int, int]:
    """Each accepted student's topic; `with_open` supposes that open offers are accepted too.

    While the run is closed, the topics are those announced.
    """
    if state.announced is not None:
        return {student: state.announced[student] for student in state.accepted}
    return best_of(state, state.promises if with_open else state.accepted).matching


def closing(state: State) -> Closed:
    """The event that fixes the topics and the funds of those who accepted."""
    matching, stopped_short = best_of(state, state.accepted)
    return Closed(matching, paying_funds(state, matching) if state.rules else {}, stopped_short)


def best_of(state: State, promises: Promises) -> crossing.Found:
    if state.protocol is Protocol.MERIT:
        held = merit_matching_of(state, dict(promises))
        return crossing.Found({student: pair.topic for student, pair in held.items()})
    if state.crosses:
        return crossing.best_of(state, promises)
    matcher = seat_all(state, promises)
    if isinstance(matcher, Router):
        matcher.spare_open_funds()
    return crossing.Found(matcher.matching())


def value_of(state: State, matching: Mapping[int, int]) -> int:
    return sum(state.pairs_of(student)[topic].value for student, topic in matching.items())


def rank_sum(state: State, matching: Mapping[int, int]) -> int:
    return sum(state.pairs_of(student)[topic].rank for student, topic in matching.items())


def first_choices(state: State, matching: Mapping[int, int]) -> int:
    """How many students rank no topic above their own, of those that anyone could have."""
    available = state.competition.table.network.available
    return sum(
        all(p.rank >= own.rank for p in state.pairs_of(student).values() if p.topic in available)
        for student, topic in matching.items()
        for own in state.pairs_on(student, [topic])
    )


def merit(pair: Pair) -> int:
    return pair.value * VALUE_FIRST - pair.rank


def seat_all(state: State, promises: Mapping[int, tuple[int, ...]]) -> Matcher:
    table = state.competition.table
    matcher, node = new_matcher(state, promises), table.network.node
    # In the recorded order, so that a full tie does not depend on who answered first.
    for student in sorted(unpinned(state, promises), key=table.position.__getitem__):
        pairs = state.pairs_on(student, promises[student])
        matcher.place(student, {node[pair.topic]: merit(pair) for pair in pairs})
    return matcher
