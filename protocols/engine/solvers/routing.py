"""The matcher for rules that nest: a grant flows from its topic, through limits, to a fund."""

from collections.abc import Iterator

import numpy as np

from ..inputs.funding import Funding
from ..inputs.network import SINK, Network
from ..inputs.table import Ints, ints
from .flows import largest_flow
from .matcher import NEVER, Matcher, Path, Seat


class Router(Matcher):
    """`free` and `load` are by arc. A topic's arc has the number of its node."""

    def __init__(self, network: Network, funding: Funding) -> None:
        super().__init__(network)
        self.funding, self.routes = funding, funding.routes
        self.free = list(self.routes.room)
        self.load = [0] * len(self.free)
        self.potential = [0] * self.routes.size

    def pin(self, student: int, topic: int, fund: int) -> bool:
        """Before any other, seat a student whose topic and fund are fixed, if they fit."""
        accounts, payers = self.funding.charges(student, topic, fund)
        if not payers or not all(self.free[a] for a in (*accounts, *payers[0].accounts)):
            return False
        for account in (*accounts, *payers[0].accounts):
            self.free[account] -= 1
        self.seats.append(Seat(student, {}, accounts[0]))
        return True

    def is_vacant(self, node: int) -> bool:
        if self.potential[node]:
            return False
        for arc, head in self.routes.leaving[node]:
            if self.free[arc] and (head == SINK or self.is_vacant(head)):
                return True
        return False

    def full_nodes(self) -> list[int]:
        return [node for node in range(1, self.routes.size) if not self.is_vacant(node)]

    def moves(self, node: int) -> Iterator[tuple[int, int, Seat | None]]:
        for seat in self.holders.get(node, ()):
            held = seat.weights[node]
            for target, weight in seat.weights.items():
                yield target, held - weight, seat
        for arc, head in self.routes.leaving[node]:
            if self.free[arc]:
                yield head, 0, None
        for arc, tail in self.routes.entering[node]:
            if self.load[arc]:
                yield tail, 0, None

    def most_to_come(self, nodes: Ints) -> int:
        """No fewer than the newcomers on these nodes who could still be placed."""
        held = ints(node for seat in self.seats for node in seat.weights)
        return largest_flow(self.routes, np.append(nodes, held)) - sum(
            map(len, self.holders.values())
        )

    def spare_open_funds(self) -> None:
        """Pass awards to earmarked funds wherever that loses no weight. Call it last."""
        for fund in self.funding.open_funds:
            self.free[fund] = 0
        for fund in self.funding.open_funds:
            while self.load[fund]:
                stand_in = Seat(-1, {fund: 0})
                path = self._search(stand_in, -1)
                if path.end == SINK:
                    break
                self._augment(stand_in, path)
                self.holders[fund].remove(self.seats.pop())
                self.load[fund] -= 1

    def _hope(self, seat: Seat) -> int:
        return max(weight - self._lift(node) for node, weight in seat.weights.items())

    def _lift(self, node: int) -> int:
        """A node's potential. No search passes an unused node, which costs what lies beyond it."""
        least = NEVER
        for arc, head in self.routes.leaving[node]:
            if self.load[arc]:
                return self.potential[node]
            if self.free[arc] and (beyond := head and self._lift(head)) < least:
                least = beyond
        self.potential[node] = least
        return least

    def _augment(self, seat: Seat, path: Path) -> None:
        self.seats.append(seat)
        node, arcs = path.end, self.routes.arcs
        while node != SINK:
            arc, node = next(
                (arc, head)
                for arc, head in self.routes.leaving[node]
                if self.free[arc] and (head == SINK or self.is_vacant(head))
            )
            self._send(arc, 1)
        node = path.end
        while node != SINK:
            previous, mover = path.back[node]
            if mover:
                if mover.node != SINK:
                    self.holders[mover.node].remove(mover)
                mover.node = node
                self.holders[node].append(mover)
            elif (previous, node) in arcs:
                self._send(arcs[previous, node], 1)
            else:
                self._send(arcs[node, previous], -1)
            node = previous

    def _send(self, arc: int, count: int) -> None:
        self.free[arc] -= count
        self.load[arc] += count
