"""The questions that go to OR-Tools, whose range is ample for counts and plain values."""

from collections.abc import Mapping, Sequence

import numpy as np
from ortools.graph.python import max_flow, min_cost_flow

from ..inputs.competition import Competition
from ..inputs.funding import Routes
from ..inputs.model import MAX_COUNT, Pair
from ..inputs.network import SINK, Network
from ..inputs.table import Ints, ints


def largest_matching(network: Network, students: Ints, nodes: Ints) -> int:
    """How many students can be placed at once, given pairs as (position, node) columns."""
    source = len(network.room)
    distinct, numbers = np.unique(students, return_inverse=True)
    tails = np.concatenate([np.full(len(distinct), source), source + 1 + numbers])
    heads = np.concatenate([source + 1 + np.arange(len(distinct)), nodes])
    flow = max_flow.SimpleMaxFlow()
    flow.add_arcs_with_capacity(tails, heads, np.ones(len(tails), np.int64))
    flow.add_arcs_with_capacity(*network.arcs)
    _require(flow.solve(source, SINK) == flow.OPTIMAL)
    return int(flow.optimal_flow())


def largest_flow(routes: Routes, nodes: Ints) -> int:
    """How many grants can flow from these topics, were there students enough."""
    flow = max_flow.SimpleMaxFlow()
    topics = np.unique(nodes)
    flow.add_arcs_with_capacity(
        np.full(len(topics), routes.size), topics, np.full(len(topics), MAX_COUNT)
    )
    flow.add_arcs_with_capacity(*routes.columns)
    _require(flow.solve(routes.size, SINK) == flow.OPTIMAL)
    return int(flow.optimal_flow())


def best_value(competition: Competition, pairs: Sequence[Pair]) -> int:
    """The value of the best matching of these pairs, in hindsight and free of promises.

    It checks the engine, so it does not share the engine's solver.
    """
    flow = min_cost_network(competition, pairs)
    _require(flow.solve() == flow.OPTIMAL)
    return -int(flow.optimal_cost())


def min_cost_network(
    competition: Competition, pairs: Sequence[Pair]
) -> min_cost_flow.SimpleMinCostFlow:
    """For one pool, or for rules that nest."""
    if competition.ruled:
        return _funded_network(competition, pairs)
    source, sink = 0, 1
    students = {student: node for node, student in enumerate(competition.students, 2)}
    topics = {topic.id: node for node, topic in enumerate(competition.topics, 2 + len(students))}
    supervisors: dict[int | None, int] = {
        who: node for node, who in enumerate(competition.caps, 2 + len(students) + len(topics))
    }
    grants = min(competition.grants, len(students))
    free_arcs = [
        (source, sink, grants),  # a grant may stay unused
        *((source, node, 1) for node in students.values()),
        *(
            (topics[t.id], supervisors.get(t.supervisor, sink), t.places)
            for t in competition.topics
        ),
        *((supervisors[who], sink, cap) for who, cap in competition.caps.items()),
    ]
    return _flow(free_arcs, students, topics, pairs)


def _funded_network(
    competition: Competition, pairs: Sequence[Pair]
) -> min_cost_flow.SimpleMinCostFlow:
    routes = competition.funding.routes
    source = routes.size
    students = {student: node for node, student in enumerate(competition.students, source + 1)}
    topics = {topic.id: node for node, topic in enumerate(competition.topics, 1)}
    free_arcs = [
        (source, SINK, min(competition.grants, len(students))),
        *((source, node, 1) for node in students.values()),
        *((tail, head, routes.room[arc]) for (tail, head), arc in routes.arcs.items()),
    ]
    return _flow(free_arcs, students, topics, pairs)


def _flow(
    free_arcs: list[tuple[int, int, int]],
    students: Mapping[int, int],
    topics: Mapping[int, int],
    pairs: Sequence[Pair],
) -> min_cost_flow.SimpleMinCostFlow:
    """The first free arc takes the unused grants from the source to the sink."""
    source, sink, grants = free_arcs[0]
    flow = min_cost_flow.SimpleMinCostFlow()
    flow.add_arcs_with_capacity_and_unit_cost(
        *np.array(free_arcs, np.int64).T, np.zeros(len(free_arcs), np.int64)
    )
    flow.add_arcs_with_capacity_and_unit_cost(
        ints(students[pair.student] for pair in pairs),
        ints(topics[pair.topic] for pair in pairs),
        np.ones(len(pairs), np.int64),
        ints(-pair.value for pair in pairs),
    )
    flow.set_node_supply(source, grants)
    flow.set_node_supply(sink, -grants)
    return flow


def _require(solved: bool) -> None:
    if not solved:
        raise ArithmeticError("OR-Tools could not solve a flow that always has a solution.")
