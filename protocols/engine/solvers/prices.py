"""What the students in a matching lose when a newcomer takes a place on each topic."""

from collections import defaultdict
from collections.abc import Iterator
from heapq import heappop, heappush

import numpy as np

from ..inputs.table import Ints
from .matcher import NEVER, Matcher, Seat, Step

UNAFFORDABLE = 2**62
"""Stands for an infinite price in an array."""


class Prices:
    """One shortest-path tree, grown backwards from the vacant places."""

    def __init__(self, matcher: Matcher) -> None:
        self._size = len(matcher.potential)
        self._price = dict.fromkeys(matcher.full_nodes(), NEVER)
        self._next: dict[int, Step] = {}
        price, potential = self._price, matcher.potential
        queue: list[tuple[int, int]] = []

        def relax(node: int, loss: int, target: int, mover: Seat | None) -> None:
            price[node], self._next[node] = loss, Step(target, mover)
            heappush(queue, (loss - potential[node], node))

        arriving = defaultdict(list)
        for node in price:
            for target, loss, mover in matcher.moves(node):
                if target in price:
                    arriving[target].append((node, loss, mover))
                elif loss < price[node]:
                    relax(node, loss, target, mover)
        while queue:
            _, target = heappop(queue)
            for node, loss, mover in arriving.pop(target, ()):
                if price[target] + loss < price[node]:
                    relax(node, price[target] + loss, target, mover)

    def __getitem__(self, node: int) -> int:
        """The least weight lost, or NEVER if no place can be freed."""
        return self._price.get(node, 0)

    def array(self) -> Ints:
        prices = np.zeros(self._size, np.int64)
        prices[list(self._price)] = [min(price, UNAFFORDABLE) for price in self._price.values()]
        return prices

    def moves(self, node: int) -> Iterator[tuple[Seat, int]]:
        """Who moves, and to which node, to free a place at that price."""
        while node in self._next:
            node, mover = self._next[node]
            if mover:
                yield mover, node
