"""The best matchings under rules that cross."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from ..base.errors import BrokenPromise
from ..inputs.model import Pair
from ..runs.keeping import Promises, options, pairs_in
from ..runs.state import State
from ..solvers import program
from ..solvers.ledger import Ledger


class Found(NamedTuple):
    matching: dict[int, int]
    stopped_short: bool = False
    """The solver reached the limit on its work, so there may be a better one."""


def best_keeping_promises(state: State) -> Found:
    """The best matching of everyone. Among equals, it has more students, and earlier ones."""
    table, promises = state.competition.table, state.promises
    waiting = [p for s in table.students if s not in promises for p in state.choices(s)]
    count, position = len(table.students), table.position
    found = _solve(state, promises, waiting, lambda p: (p.value, count - position[p.student]))
    if not found.stopped_short:
        return found
    # However little the solver found, no grant is left idle that a waiting student could have.
    ledger = Ledger(state.competition.funding, state.paid)
    kept = [state.pairs_of(student)[topic] for student, topic in found.matching.items()]
    for pair in (*kept, *sorted(waiting, key=lambda pair: -pair.value)):
        if pair.student not in ledger.held:
            ledger.add(pair)
    return Found({student: pair.topic for student, pair in ledger.held.items()}, True)


def best_of(state: State, promises: Promises) -> Found:
    """Of exactly these students: by value, then by their ranks, then sparing the open funds."""
    return _solve(state, promises, (), lambda pair: (pair.value, -pair.rank), thrifty=True)


def best_near(state: State, promises: Promises, known: dict[int, int]) -> Found:
    """As good a matching, which leaves as many as it can where they are in `known`."""

    def scores(pair: Pair) -> tuple[int, ...]:
        return pair.value, -pair.rank, known.get(pair.student) == pair.topic

    return _solve(state, promises, (), scores)


def _solve(
    state: State,
    promises: Promises,
    others: Iterable[Pair],
    scores: Callable[[Pair], tuple[int, ...]],
    *,
    thrifty: bool = False,
) -> Found:
    competition = state.competition
    # In the recorded order, so that a full tie does not depend on who answered first.
    ordered = {s: promises[s] for s in sorted(promises, key=competition.table.position.__getitem__)}
    choices = options(state, [*pairs_in(state, ordered), *others], scores)
    found = program.solve(competition.funding, choices, promises, thrifty=thrifty)
    if found is None:
        raise BrokenPromise(promises)
    return Found({s: pair.topic for s, (pair, _) in found.awards.items()}, found.stopped_short)
