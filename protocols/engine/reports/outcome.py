"""Why a student has no grant, and why a grant has no student."""

from dataclasses import replace

import numpy as np

from ..deciding.market import Market
from ..deciding.merit import merit_seats, unbound_matching
from ..inputs.model import Protocol
from ..inputs.table import ints
from ..runs.state import State
from ..solvers.flows import largest_matching
from ..solvers.matcher import NEVER
from ..solvers.prices import Prices
from .causes import Outcomes, Unused, Why, why_no_list
from .obstacles import outcomes_under_rules


def outcomes(state: State) -> Outcomes:
    """The reasons as things stand, supposing that every open and coming offer is accepted.

    Only promises fill a topic or a supervisor, since a coming offer may never be made.
    """
    if state.ruled:
        return outcomes_under_rules(state)
    by_merit = state.protocol is Protocol.MERIT
    # In merit order nobody moves down their list to make room.
    promises, due = merit_seats(state) if by_merit else (state.promises, {})
    market = Market(state)
    market.keep(promises)
    prices, free = Prices(market.matcher), list(market.matcher.free)
    if by_merit:
        market.keep(due)
        coming = set(due)
    elif state.protocol is Protocol.MAX:
        coming = {pair.student for pair in market.fill_greedily()}
    else:
        coming = set(market.fill())
    unbound = replace(state, open={}, accepted={})
    deserving = set(unbound_matching(state) if by_merit else Market(unbound).fill())

    def why(student: int) -> Why:
        if student in coming:
            return Why.OFFERS_ENDED if state.closed else Why.STILL_TO_OFFER
        nodes = [market.table.network.node[topic] for topic in state.list_of(student)]
        if not nodes:
            return why_no_list(state, student)
        if all(prices[node] == NEVER for node in nodes):
            has_place = any(free[node] for node in nodes)
            return Why.SUPERVISOR_FULL if has_place else Why.TOPIC_FULL
        return Why.PROMISED_FIRST if student in deserving else Why.OUTVALUED

    students = {s: why(s) for s in market.table.students if s not in promises}
    return Outcomes(students, _unused(market, len(coming)))


def _unused(market: Market, coming: int) -> dict[Unused, int]:
    """Fill the grants in thought, giving up one scruple at a time."""
    state, table = market.state, market.table
    filled = len(market.matcher.seats)
    counts = {Unused.OFFERS_ENDED if state.closed else Unused.STILL_TO_OFFER: coming}
    if filled < state.grants:
        # From the seats, not the lists: under `max` a coming offer holds a single topic.
        seats = market.matcher.seats
        held = [(table.position[seat.student], node) for seat in seats for node in seat.weights]
        seated = ints(position for position, _ in held)
        rows = market.rows[~np.isin(table.student[market.rows], seated)]
        students = np.append(seated, table.student[rows])
        nodes = np.append(ints(node for _, node in held), table.node[rows])
        placeable = min(state.grants, largest_matching(table.network, students, nodes))
        placeable = filled if state.protocol is Protocol.MERIT else placeable
        willing = min(state.grants, len(np.unique(students)))
        counts[Unused.WOULD_LOWER_TOTAL] = placeable - filled
        counts[Unused.PLACES_FULL] = willing - placeable
        counts[Unused.NOBODY_LEFT] = state.grants - willing
    return {reason: count for reason, count in counts.items() if count}
