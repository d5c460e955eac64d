"""Whether promises can all be kept at once, within every place, cap, fund and limit."""

from collections.abc import Callable, Iterable, Mapping

from ..base.errors import BrokenPromise
from ..inputs.model import Pair
from ..inputs.rules import POOL
from ..solvers import program
from ..solvers.ledger import Ledger, pay
from ..solvers.matcher import Matcher
from ..solvers.routing import Router
from .standing import Standing

Promises = Mapping[int, tuple[int, ...]]


def check_keepable(state: Standing, promises: Promises) -> None:
    """Raise BrokenPromise, with students who compete for too little room, unless all fit."""
    if state.crosses:
        _check_crossing(state, promises)
        return
    matcher = new_matcher(state, promises)
    for student, topics in unpinned(state, promises).items():
        matcher.place(student, {matcher.network.node[topic]: 0 for topic in topics})


def paying_funds(state: Standing, matching: Mapping[int, int]) -> dict[int, int]:
    """The fund of each student in a matching: earmarked funds before open ones."""
    if not state.ruled:
        return dict.fromkeys(matching, state.rules.funds[0].id if state.rules else POOL)
    if matching.keys() <= state.paid.keys():
        return {student: state.paid[student] for student in matching}
    competition = state.competition
    students = sorted(matching, key=competition.table.position.__getitem__)
    pairs = [state.pairs_of(student)[matching[student]] for student in students]
    if (funds := pay(competition.funding, pairs, state.paid)) is None:
        raise BrokenPromise(matching)
    return funds


def new_matcher(state: Standing, promises: Promises) -> Matcher:
    """For rules that nest. It already holds those of `promises` whose fund is fixed."""
    network = state.launched.table.network
    if not state.ruled:
        return Matcher(network)
    router = Router(network, state.competition.funding)
    pinned = [student for student in promises if student in state.paid]
    if broken := [s for s in pinned if not router.pin(s, promises[s][0], state.paid[s])]:
        raise BrokenPromise(broken)
    return router


def unpinned(state: Standing, promises: Promises) -> Promises:
    """The promises that `new_matcher` leaves to be placed."""
    if not (state.paid and state.ruled):
        return promises
    return {student: topics for student, topics in promises.items() if student not in state.paid}


def options(
    state: Standing, pairs: Iterable[Pair], scores: Callable[[Pair], tuple[int, ...]]
) -> list[program.Option]:
    charges, paid = state.competition.funding.charges, state.paid
    return [
        program.Option(p, charges(p.student, p.topic, paid.get(p.student)), scores(p))
        for p in pairs
    ]


def pairs_in(state: Standing, promises: Promises) -> list[Pair]:
    return [pair for student, own in promises.items() for pair in state.pairs_on(student, own)]


def _check_crossing(state: Standing, promises: Promises) -> None:
    funding = state.competition.funding
    if not funding.tangled:
        ledger = Ledger(funding, state.paid)
        shortest_first = sorted(promises.items(), key=lambda promise: len(promise[1]))
        if all(any(map(ledger.add, state.pairs_on(*promise))) for promise in shortest_first):
            return
    pairs = pairs_in(state, promises)
    if program.solve(funding, options(state, pairs, lambda pair: ()), promises) is None:
        # Keep as many as can be kept, and name the others: the latest, where there is a choice.
        age = {student: -number for number, student in enumerate(promises)}
        most = program.solve(funding, options(state, pairs, lambda p: (1, age[p.student])), ())
        raise BrokenPromise(s for s in promises if most is None or s not in most.awards)
