"""A ledger on which pairs fit only if every promise can still be kept beside them."""

from bisect import insort
from collections.abc import Iterable, Mapping
from itertools import chain, islice

from ..base.errors import BrokenPromise
from ..inputs.model import Offers, Pair
from ..runs.keeping import new_matcher, options, pairs_in, unpinned
from ..runs.state import State
from ..solvers import program
from ..solvers.ledger import Entry, Ledger

MOST_SHIFTED = 30
"""Promises that are tried on another topic, before a solver is asked."""


class Keeper:
    """It keeps one way of placing everyone, so that most questions need no solver."""

    def __init__(self, state: State, promises: Offers, near: Mapping[int, Pair]) -> None:
        """`near` is where most of the promises are likely to end."""
        self.state, self.promises = state, promises
        self._ledger = self._new_ledger()
        self.held = self._ledger.held
        self._weights: dict[int, int] = {}
        self._newcomers: list[Entry] = []
        """Those held without a promise, lightest first."""
        self._refusals = 0
        """Of pairs that had room, but left none for some promise."""
        self._way = self._new_ledger(near[student] for student in promises if student in near)
        for student in promises.keys() - near.keys():
            if not any(map(self._way.add, state.pairs_on(student, promises[student]))):
                self._way = self._find_way(promises) or self._way
                break

    def add(self, pair: Pair, weight: int) -> bool:
        """Hold the pair of a student who holds none, if it fits."""
        if self._no_grant_for(pair) or not self._ledger.add(pair, weight):
            return False
        if not self._make_way(pair):
            self._ledger.remove(pair)
            self._refusals += 1
            return False
        self._weights[pair.student] = weight
        if pair.student not in self.promises:
            insort(self._newcomers, (weight, pair.student))
        return True

    def admit(self, pair: Pair, weight: int) -> list[Pair]:
        """As `Ledger.admit`."""
        rivals = []
        if self._no_grant_for(pair):
            if not self._newcomers or self._newcomers[0][0] > weight:
                return [pair]
            rivals.append(self._newcomers[0][1])
        elif self.add(pair, weight):
            return []
        waiting = {pair: weight}
        if not self.state.crosses:
            # Most often it is enough to go through the lightest of those in its way.
            if holders := self._ledger.in_the_way(pair):
                lightest, rival = min(entries[0] for entries in holders)
                if lightest > weight:
                    return [pair]
                rivals.append(rival)
            refusals = self._refusals
            waiting = self._go_through(waiting, set(rivals))
            if self._refusals == refusals:
                return list(waiting)
        lighter = [student for student, own in self._weights.items() if own <= weight]
        return list(self._go_through(waiting, lighter))

    def _go_through(self, waiting: dict[Pair, int], students: Iterable[int]) -> dict[Pair, int]:
        """Let these students go, and take them and the waiting from the heaviest. Who is left."""
        for student in students:
            pair = self.held[student]
            waiting[pair] = self._weights.pop(student)
            self._ledger.remove(pair)
            if student not in self.promises:
                self._newcomers.remove((waiting[pair], student))
                self._way.remove(pair)
        heaviest_first = sorted(waiting.items(), key=lambda item: -item[1])
        return {pair: weight for pair, weight in heaviest_first if not self.add(pair, weight)}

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
        if self._shift_for(pair, set()):
            return True
        if found := self._find_way(self.promises | {s: (p.topic,) for s, p in self.held.items()}):
            self._way = found
        elif before:
            way.add(before)
        return found is not None

    def _shift_for(self, pair: Pair, shifted: set[int]) -> bool:
        """Place a pair by moving promises that hold nothing yet. It may miss a way that exists."""
        way = self._way
        if way.add(pair):
            return True
        holders = [student for _, student in islice(chain(*way.in_the_way(pair)), MOST_SHIFTED)]
        for student in holders:
            if student in self.held or student in shifted or len(shifted) >= MOST_SHIFTED:
                continue
            shifted.add(student)
            way.remove(before := way.held[student])
            if way.add(pair):
                others = self.state.pairs_on(student, self.promises[student])
                if any(self._shift_for(other, shifted) for other in others if other != before):
                    return True
                way.remove(pair)
            way.add(before)
        return False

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
