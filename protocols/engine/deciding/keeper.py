"""A ledger on which pairs fit only if every promise can still be kept beside them."""

from bisect import bisect_left, insort
from collections.abc import Iterable, Mapping

from ..base.errors import BrokenPromise
from ..inputs.model import Offers, Pair
from ..runs.keeping import new_matcher, options, pairs_in, unpinned
from ..runs.state import State
from ..solvers import program
from ..solvers.ledger import Ledger


class Keeper:
    """It keeps one way of placing everyone, so that most questions need no solver."""

    def __init__(self, state: State, promises: Offers, near: Mapping[int, Pair]) -> None:
        """`near` is where most of the promises are likely to end."""
        self.state, self.promises = state, promises
        self._ledger = self._new_ledger()
        self.held = self._ledger.held
        self._weights: list[tuple[int, Pair]] = []
        """Lightest first."""
        self._newcomers: dict[int, int] = {}
        """The weights held by students without a promise."""
        self._way = self._new_ledger(near[student] for student in promises if student in near)
        for student in promises.keys() - near.keys():
            if not any(map(self._way.add, state.pairs_on(student, promises[student]))):
                self._way = self._find_way(promises) or self._way
                break

    def add(self, pair: Pair, weight: int) -> bool:
        """Hold the pair of a student who holds none, if it fits."""
        if self._no_grant_for(pair) or not self._ledger.add(pair):
            return False
        if not self._make_way(pair):
            self._ledger.remove(pair)
            return False
        insort(self._weights, (weight, pair))
        if pair.student not in self.promises:
            self._newcomers[pair.student] = weight
        return True

    def admit(self, pair: Pair, weight: int) -> list[Pair]:
        """As `Ledger.admit`."""
        if self.add(pair, weight):
            return []
        if self._no_grant_for(pair) and all(w > weight for w in self._newcomers.values()):
            return [pair]
        count = bisect_left(self._weights, (weight,))
        if not count:
            return [pair]
        lighter = self._weights[:count]
        del self._weights[:count]
        for _, other in lighter:
            self._ledger.remove(other)
            if self._newcomers.pop(other.student, None) is not None:
                self._way.remove(other)
        return [p for w, p in [(weight, pair), *reversed(lighter)] if not self.add(p, w)]

    def _no_grant_for(self, pair: Pair) -> bool:
        taken = len(self.promises) + len(self._newcomers)
        return pair.student not in self.promises and taken >= self.state.grants

    def _make_way(self, pair: Pair) -> bool:
        """For a pair that has just been held."""
        way, before = self._way, self._way.held.get(pair.student)
        if before == pair:
            return True
        if before:
            way.remove(before)
        if way.add(pair):
            return True
        if found := self._find_way(self.promises | {s: (p.topic,) for s, p in self.held.items()}):
            self._way = found
        elif before:
            way.add(before)
        return found is not None

    def _find_way(self, promises: Offers) -> Ledger | None:
        state = self.state
        if state.crosses:
            choices = options(state, pairs_in(state, promises), lambda pair: ())
            found = program.solve(state.competition.funding, choices, promises)
            return self._new_ledger(pair for pair, _ in found.awards.values()) if found else None
        try:
            matcher = new_matcher(state, promises)
            for student, topics in unpinned(state, promises).items():
                matcher.place(student, {matcher.network.node[topic]: 0 for topic in topics})
        except BrokenPromise:
            return None
        return self._new_ledger(state.pairs_of(s)[t] for s, t in matcher.matching().items())

    def _new_ledger(self, pairs: Iterable[Pair] = ()) -> Ledger:
        ledger = Ledger(self.state.competition.funding, self.state.paid)
        for pair in pairs:
            ledger.add(pair)
        return ledger
