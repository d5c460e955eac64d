"""The best candidate chooses first: deferred acceptance, with the pairs' weights as priorities."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from heapq import heapify, heappop, heappush

import numpy as np

from ..inputs.model import Offers, Pair
from ..runs.state import State
from ..solvers.ledger import Ledger
from .keeper import Keeper
from .market import Market

Held = dict[int, Pair]


def merit_offers(state: State) -> Offers:
    """To each student of the merit matching without a promise: that topic, or one they prefer."""
    held, position = merit_matching(state), state.competition.table.position
    newcomers = sorted(held.keys() - state.promises.keys(), key=position.__getitem__)
    return {s: tuple(pair.topic for pair in state.choices(s, held[s].rank)) for s in newcomers}


def merit_matching(state: State) -> Held:
    """It holds every student who has a promise."""
    return _Round(state, state.promises, waiting=True).match()


def merit_matching_of(state: State, promises: Offers) -> Held:
    """Of exactly these students: the merit matching if they are all of it, or else their own."""
    if promises == state.promises:
        held = merit_matching(state)
        if len(held) == len(promises):
            return held
    return _Round(state, promises, waiting=False).match()


def unbound_matching(state: State) -> Held:
    """The merit matching as it would be had nothing been promised."""
    return merit_matching(replace(state, open={}, accepted={}, announced=None, paid={}))


def follows_merit(state: State) -> bool:
    """Whether no promise stands in the way of merit order, now or after any answer."""
    if not state.disturbed:
        return True
    if not state.closed and _may_stand_in_the_way(state):
        return False
    return merit_matching(_as_announced(state)) == unbound_matching(state)


def merit_seats(state: State) -> tuple[Offers, Offers]:
    """The one topic of each student who has a promise, and of each who is due one."""
    held, promises = merit_matching(_as_announced(state)), state.promises
    seats = {student: (pair.topic,) for student, pair in held.items()}
    return {s: seats.pop(s) for s in promises}, dict(seats)


def _may_stand_in_the_way(state: State) -> bool:
    """A refusal may free a topic or a fund to which some promise cannot move."""
    return bool(state.ruled and state.paid) or any(
        pair.topic not in topics
        for student, topics in state.promises.items()
        for pair in state.choices(student, state.worst_rank(student))
    )


def _as_announced(state: State) -> State:
    if state.announced is None:
        return state
    return replace(state, accepted={s: (state.announced[s],) for s in state.accepted})


def _weigher(state: State) -> Callable[[Pair], int]:
    position = state.competition.table.position
    count = len(position)
    return lambda pair: pair.value * (count + 1) + count - position[pair.student]


class _Round:
    """One run of deferred acceptance, among those with these promises and perhaps the waiting."""

    def __init__(self, state: State, promises: Offers, *, waiting: bool) -> None:
        self.state, self.promises, self.weight = state, promises, _weigher(state)
        self.hopes = _hopes(state) if waiting else {}
        """Each student's heaviest weight."""
        for student, topics in promises.items():
            self.hopes[student] = max(map(self.weight, state.pairs_on(student, topics)))

    def match(self) -> Held:
        ledger = Ledger(self.state.competition.funding, self.state.paid)
        if self.state.crosses:
            self._heaviest_first(ledger)
        else:
            self._student_by_student(ledger)
        if self.promises.keys() <= ledger.held.keys():
            return ledger.held
        keeper = Keeper(self.state, self.promises, near=ledger.held)
        self._heaviest_first(keeper)
        # A promise can lose a topic to a pair that is itself turned down later.
        for student in _by_hope(self.hopes, self.promises.keys() - keeper.held.keys()):
            next(p for p in reversed(self._list(student)) if keeper.add(p, self.weight(p)))
        return keeper.held

    def _list(self, student: int) -> list[Pair]:
        """The last choice first, so that `pop` gives the next. Of tied topics, the more valued."""
        if student in self.promises:
            topics = self.promises[student]
            pairs = [pair for t, pair in self.state.pairs_of(student).items() if t in topics]
        else:
            pairs = self.state.choices(student)
        return sorted(pairs, key=lambda pair: (pair.rank, -pair.value))[::-1]

    def _heaviest_first(self, book: Ledger | Keeper) -> None:
        lists = {student: self._list(student) for student in self.hopes}
        queue = [(-self.weight(pairs[-1]), student) for student, pairs in lists.items()]
        heapify(queue)
        while queue:
            weight, student = heappop(queue)
            for pair in book.admit(lists[student].pop(), -weight):
                if left := lists[pair.student]:
                    heappush(queue, (-self.weight(left[-1]), pair.student))

    def _student_by_student(self, ledger: Ledger) -> None:
        """Where rules nest the order makes no difference, and a topic's bar only ever rises."""
        lists: dict[int, list[Pair]] = {}
        bars: dict[int, int] = {}
        lightest: list[tuple[int, Pair]] = []
        held, paid = ledger.held, self.state.paid
        for newcomer in _by_hope(self.hopes, self.hopes):
            while lightest and held.get(lightest[0][1].student) is not lightest[0][1]:
                heappop(lightest)
            if (
                lightest
                and len(held) >= self.state.grants
                and self.hopes[newcomer] < lightest[0][0]
            ):
                return
            lists[newcomer], free = self._list(newcomer), [newcomer]
            while free:
                if not lists[free[-1]]:
                    free.pop()
                    continue
                pair = lists[free[-1]].pop()
                weight = self.weight(pair)
                if weight < bars.get(pair.topic, 0):
                    continue
                free.pop()
                heappush(lightest, (weight, pair))
                for out in ledger.admit(pair, weight):
                    free.append(out.student)
                    if out.student not in paid:  # with any fund open to it, it might have fitted
                        bars[out.topic] = max(bars.get(out.topic, 0), self.weight(out))


def _hopes(state: State) -> dict[int, int]:
    table, rows = state.competition.table, Market(state).rows
    hopes = np.zeros(len(table.students), np.int64)
    np.maximum.at(hopes, table.student[rows], table.weight[rows])
    return {s: hope for s, hope in zip(table.students, hopes.tolist(), strict=True) if hope}


def _by_hope(hopes: Mapping[int, int], students: Iterable[int]) -> list[int]:
    return sorted(students, key=hopes.__getitem__, reverse=True)
