"""Sharing applications out evenly and around conflicts, as a min-cost flow.

Readers are jurors or panels. Students who may go to the same readers are one node, so the network
stays small. A reader's n-th application costs n, which makes the loads as even as they can be.
"""

from collections import defaultdict
from collections.abc import Hashable, Mapping
from random import Random
from typing import Generic, NamedTuple, TypeVar

from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

Reader = TypeVar("Reader", bound=Hashable)
SOURCE, SINK = 0, 1


class Need(NamedTuple, Generic[Reader]):
    """How many more readers an application needs, and who they may be."""

    readers: int
    free: frozenset[Reader]
    last_resort: frozenset[Reader] = frozenset()


def share(
    needs: Mapping[int, Need[Reader]], loads: Mapping[Reader, int], seed: int
) -> dict[int, list[Reader]]:
    """Each student's new readers: fewer than needed only if no more may read them."""
    alike = defaultdict(list)
    for student_id, need in needs.items():
        if need.readers > 0:
            alike[need].append(student_id)
    flow, nodes = SimpleMinCostFlow(), {reader: n for n, reader in enumerate(loads, 2)}
    for reader, node in nodes.items():
        for load in range(loads[reader], loads[reader] + len(needs)):
            flow.add_arc_with_capacity_and_unit_cost(node, SINK, 1, load)
    dear = len(needs) + max(loads.values(), default=0) + 1  # more than any evening out saves
    arcs, total = {}, 0
    for node, (need, students) in enumerate(alike.items(), 2 + len(nodes)):
        total += need.readers * len(students)
        flow.add_arc_with_capacity_and_unit_cost(SOURCE, node, need.readers * len(students), 0)
        arcs[need] = {
            reader: flow.add_arc_with_capacity_and_unit_cost(
                node, nodes[reader], len(students), 0 if reader in need.free else dear
            )
            for reader in nodes
            if reader in need.free or reader in need.last_resort
        }
    flow.set_node_supply(SOURCE, total)
    flow.set_node_supply(SINK, -total)
    if flow.solve_max_flow_with_min_cost() != flow.OPTIMAL:
        raise RuntimeError("The applications could not be shared out.")
    random, shared = Random(seed), {}
    for need, students in alike.items():
        left = {reader: flow.flow(arc) for reader, arc in arcs[need].items()}
        for student_id in students:
            shared[student_id] = _deal(left, need.readers, random)
    return shared


def _deal(left: dict[Reader, int], count: int, random: Random) -> list[Reader]:
    """Those with the most left to take, so all fit; by lot among equals, so pairings vary."""
    order = sorted(left, key=lambda reader: (-left[reader], random.random()))
    chosen = [reader for reader in order[:count] if left[reader]]
    for reader in chosen:
        left[reader] -= 1
    return chosen
