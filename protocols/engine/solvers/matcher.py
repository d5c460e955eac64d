"""The heaviest matching of a growing set of students, by shortest augmenting paths.

Weights are Python integers, so nothing is rounded and nothing overflows. A search only visits
the full topics around the newcomer, which is why it beats solving the whole campaign again.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from heapq import heapify, heappop, heappush
from typing import NamedTuple

from ..base.errors import BrokenPromise
from ..inputs.network import SINK, Network

NEVER = 2**200
"""More than any path can cost."""


@dataclass(eq=False, slots=True)
class Seat:
    """A student, their weight on each node that they may take, and the node that they hold."""

    student: int
    weights: dict[int, int]
    node: int = SINK


class Step(NamedTuple):
    """An arc of a path: the node at its other end, and who moves along it.

    Nobody moves between a topic and its supervisor, or a limit, or a fund.
    """

    node: int
    mover: Seat | None


class Path(NamedTuple):
    gain: int
    end: int
    """A vacant node, or SINK if the search found none."""
    back: dict[int, Step]


class Matcher:
    def __init__(self, network: Network) -> None:
        self.network = network
        self.free = list(network.room)
        self.holders: dict[int, list[Seat]] = defaultdict(list)
        self.seats: list[Seat] = []
        # Dijkstra's potentials: with them no move has a negative cost. A vacant node's is 0.
        self.potential = [0] * len(network.room)

    def matching(self) -> dict[int, int]:
        return {seat.student: self.network.topic[seat.node] for seat in self.seats}

    def is_vacant(self, node: int) -> bool:
        return self.free[node] > 0 and self.free[self.network.parent[node]] > 0

    def full_nodes(self) -> list[int]:
        """Those that are not vacant, leaving out the ones that never had any room."""
        network, free = self.network, self.free
        full = [node for node in self.holders if not free[node]]
        for supervisor in {network.parent[node] for node in self.holders} - {SINK}:
            if not free[supervisor]:
                full += [supervisor, *network.children[supervisor]]
        return full

    def place(self, student: int, weights: dict[int, int]) -> None:
        """Bring in a student whatever it costs, dropping nobody."""
        seat = Seat(student, weights)
        path = self._search(seat, -NEVER)
        if path.end == SINK:
            rivals = (rival.student for node in path.back for rival in self.holders.get(node, ()))
            raise BrokenPromise([student, *rivals])
        self._augment(seat, path)

    def grow(
        self, hopes: Iterable[tuple[int, int]], seat_of: Callable[[int], Seat], bar: int = 0
    ) -> Iterator[int]:
        """Bring in, best first, each candidate who adds more than `bar`, and yield the student.

        `hopes` holds (a bound on the gain, a key for `seat_of`). Gains only fall as students come
        in, so a candidate is looked at again only when their old gain comes to the top.
        """
        queue = [(-hope, key) for hope, key in hopes]
        heapify(queue)
        seats: dict[int, Seat] = {}
        while queue:
            _, key = heappop(queue)
            seat = seats.pop(key, None) or seat_of(key)
            rival = -queue[0][0] if queue else bar
            gain = self._hope(seat)
            if gain >= rival and gain > bar:
                path = self._search(seat, bar)
                gain = path.gain
                if gain >= rival and gain > bar:
                    self._augment(seat, path)
                    yield seat.student
                    continue
            if gain > bar:
                seats[key] = seat
                heappush(queue, (-gain, key))

    def moves(self, node: int) -> Iterator[tuple[int, int, Seat | None]]:
        """The ways to make room at a node that is not vacant: (next node, weight lost, mover)."""
        for seat in self.holders.get(node, ()):
            held = seat.weights[node]
            for target, weight in seat.weights.items():
                yield target, held - weight, seat
        if self.free[node] > 0:  # so it is the supervisor who is full
            yield self.network.parent[node], 0, None
        for topic in self.network.children.get(node, ()):
            if self.holders.get(topic):
                yield topic, 0, None

    def _hope(self, seat: Seat) -> int:
        """No less than what `seat` would gain."""
        return max(weight - self.potential[node] for node, weight in seat.weights.items())

    def _search(self, seat: Seat, bar: int) -> Path:
        """The best way in for `seat`, if it gains more than `bar`."""
        potential, is_vacant = self.potential, self.is_vacant
        bound, end = -bar, SINK
        cost: dict[int, int] = {}
        back: dict[int, Step] = {}
        queue: list[tuple[int, int]] = []
        visited: list[int] = []
        node, base = SINK, 0
        moves: Iterable[tuple[int, int, Seat | None]]
        moves = [(target, -weight, seat) for target, weight in seat.weights.items()]
        while True:
            for target, loss, mover in moves:
                total = base + loss + potential[target]
                if total < bound and total < cost.get(target, bound):
                    cost[target], back[target] = total, Step(node, mover)
                    if is_vacant(target):
                        bound, end = total, target
                    else:
                        heappush(queue, (total, target))
            while queue and queue[0][0] > cost[queue[0][1]]:
                heappop(queue)
            if not queue or queue[0][0] >= bound:
                break
            total, node = heappop(queue)
            visited.append(node)
            base, moves = total - potential[node], self.moves(node)
        # Worth doing even if the path is not taken: the next search stops sooner.
        for node in visited:
            potential[node] += bound - cost[node]
        return Path(-bound, end, back)

    def _augment(self, seat: Seat, path: Path) -> None:
        self.seats.append(seat)
        node = path.end
        while node != SINK:
            previous, mover = path.back[node]
            if mover:
                self._move(mover, node)
            node = previous

    def _move(self, seat: Seat, node: int) -> None:
        free, parent = self.free, self.network.parent
        if seat.node != SINK:
            self.holders[seat.node].remove(seat)
            free[seat.node] += 1
            free[parent[seat.node]] += 1
        seat.node = node
        self.holders[node].append(seat)
        free[node] -= 1
        free[parent[node]] -= 1
