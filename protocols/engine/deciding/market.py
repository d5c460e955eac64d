"""The students still waiting, set against the best matching of those who hold a promise."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import islice

import numpy as np

from ..inputs.model import MAX_COUNT, Pair
from ..inputs.table import Ints, ints
from ..runs.keeping import new_matcher, unpinned
from ..runs.state import State
from ..solvers.matcher import Seat
from ..solvers.prices import Prices
from ..solvers.routing import Router


class Market:
    """Work space for one decision. `rows` are the table's pairs that a new offer could hold."""

    def __init__(self, state: State) -> None:
        self.state = state
        self.table = table = state.competition.table
        self.matcher = new_matcher(state, state.promises)
        cuts = np.full(len(table.students), MAX_COUNT)
        known = state.cuts | dict.fromkeys(state.open, 0) | dict.fromkeys(state.accepted, 0)
        cuts[ints(map(table.position.__getitem__, known))] = ints(known.values())
        self.rows = np.flatnonzero(table.rank <= cuts[table.student])

    def keep(self, promises: Mapping[int, tuple[int, ...]]) -> None:
        for student, topics in unpinned(self.state, promises).items():
            self.matcher.place(student, self.table.weights(self.state.pairs_on(student, topics)))

    def gains(self) -> Ints:
        """What each row would add to the matching, in weight."""
        gains: Ints = self.table.weight - Prices(self.matcher).array()[self.table.node]
        return gains[self.rows]

    def best_newcomer(self, gains: Ints) -> list[int]:
        """Algorithm 1's next student, who starts the best augmenting path; or nobody."""
        if len(self.matcher.seats) >= self.state.grants or not len(gains) or gains.max() <= 0:
            return []
        return [self.table.pairs[self.rows[gains.argmax()]].student]

    def fill(self) -> list[int]:
        """Bring in the waiting students of the best matching that keeps those already in."""
        table, state = self.table, self.state
        hopes = np.zeros(len(table.students), np.int64)
        np.maximum.at(hopes, table.student[self.rows], table.weight[self.rows])
        waiting = np.flatnonzero(hopes)

        def seat_of(position: int) -> Seat:
            student = table.students[position]
            return Seat(student, table.weights(state.choices(student)))

        candidates = zip(hopes[waiting].tolist(), waiting.tolist(), strict=True)
        return list(islice(self.matcher.grow(candidates, seat_of), self.free_grants()))

    def free_grants(self, more_nodes: Iterable[int] = ()) -> int:
        """Less those that nobody can reach, which would send a search through every candidate."""
        free = self.state.grants - len(self.matcher.seats)
        if not isinstance(self.matcher, Router):
            return free
        nodes = np.append(self.table.node[self.rows], ints(more_nodes))
        return min(free, self.matcher.most_to_come(nodes))

    def fill_greedily(self) -> Iterator[Pair]:
        """Bring in, one by one, the heaviest pair that still fits, as `max` does."""
        table, matcher = self.table, self.matcher
        free = np.array(matcher.free)
        vacant = (free > 0) & (free[table.network.parent] > 0)
        rows = self.rows[vacant[table.node[self.rows]]]
        placed = set()
        # The sort is stable, so the order of the file settles the last ties.
        for row in rows[np.lexsort((table.rank[rows], -table.weight[rows]))]:
            if len(matcher.seats) >= self.state.grants:
                return
            pair = table.pairs[row]
            if pair.student not in placed and matcher.is_vacant(table.network.node[pair.topic]):
                placed.add(pair.student)
                matcher.place(pair.student, table.weights([pair]))
                yield pair
