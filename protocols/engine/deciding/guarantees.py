"""What can still be said of a run's result, against the best possible in hindsight."""

from enum import StrEnum

import numpy as np

from ..inputs.competition import Competition
from ..inputs.model import Protocol
from ..runs.state import State
from .market import Market
from .merit import follows_merit, merit_offers


class Guarantee(StrEnum):
    OPTIMAL = "optimal"
    KEEPS_PROMISES = "keeps-promises"
    """The best matching among those that keep the promises already made; under `merit`, merit
    order as far as they allow."""
    HALF = "half"
    NONE = "none"
    MERIT = "merit"
    """A student misses a topic that they prefer only because heavier pairs take the room."""


def guarantee(state: State) -> Guarantee:
    """The guarantee for a run that goes on to its end; one closed before that has none."""
    if state.protocol is Protocol.ROLLING or (state.closed and _cut_short(state)):
        return Guarantee.NONE
    match state.protocol:
        case Protocol.SAFE | Protocol.SEQUENTIAL:
            regrettable = state.gambled or state.disturbed
            return Guarantee.KEEPS_PROMISES if regrettable else Guarantee.OPTIMAL
        case Protocol.MERIT if not state.crosses:
            return Guarantee.MERIT if follows_merit(state) else Guarantee.KEEPS_PROMISES
        case Protocol.MAX if not state.disturbed:
            return Guarantee.HALF
        case Protocol.MAX_SUM if not (state.disturbed or max_sum_gaps(state.competition)):
            return Guarantee.HALF
    return Guarantee.NONE


def max_sum_gaps(competition: Competition) -> set[str]:
    """Which conditions of Max-sum's bound fail, among the pairs that can be funded."""
    table = competition.table
    network, lengths = table.network, np.bincount(table.student)
    nodes = np.unique(table.node).tolist()
    gaps = {
        "short-lists": ((lengths > 0) & (lengths < competition.grants)).any(),
        "places": any(network.room[node] > 1 for node in nodes),
        "caps": any(network.parent[node] in network.children for node in nodes),
    }
    return {gap for gap, found in gaps.items() if found}


def _cut_short(state: State) -> bool:
    if len(state.accepted) >= state.grants:
        return False
    if state.protocol is Protocol.MERIT:
        return bool(merit_offers(state))
    market = Market(state)
    market.keep(state.promises)
    return bool(market.best_newcomer(market.gains()))
