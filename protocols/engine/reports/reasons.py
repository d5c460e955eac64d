"""Why each offer is made: who comes in, who moves to which topic, and what the total gains."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple, Self

from ..base import reading
from ..base.values import to_text
from ..deciding import crossing
from ..deciding.matching import merit, seat_all, value_of
from ..deciding.merit import merit_matching
from ..inputs.model import Json, Protocol
from ..runs.state import State
from ..solvers.ledger import Ledger
from ..solvers.prices import Prices


class Move(NamedTuple):
    student: int
    source: int
    target: int


@dataclass(frozen=True)
class Reason:
    """An augmenting path from the best matching of those who have accepted.

    A move leaves the topic just taken, or another under the same cap, limit or fund if that is
    what stands in the way. Under rules that cross, the moves are in no order.
    Under `merit` nobody moves, and the topic is the student's in the merit matching.
    """

    topic: int
    moves: tuple[Move, ...]
    gain: int

    def to_json(self) -> Json:
        moves = [move._asdict() for move in self.moves]
        return {"topic": self.topic, "moves": moves, "gain": to_text(self.gain)}

    @classmethod
    def from_json(cls, data: Json) -> Self:
        moves = tuple(Move(**move) for move in data["moves"])
        return cls(data["topic"], moves, reading.units(data["gain"]))


def explain(state: State, offers: Mapping[int, tuple[int, ...]]) -> dict[int, Reason]:
    """The reason for each offer, were it the only one of its batch to be accepted."""
    if not offers:
        return {}
    if state.protocol is Protocol.MERIT:
        held = merit_matching(state)
        return {student: Reason(held[student].topic, (), held[student].value) for student in offers}
    if state.crosses:
        return _under_crossing_rules(state, offers)
    prices = Prices(seat_all(state, state.accepted))
    return {student: _reason(state, prices, student, offers[student]) for student in offers}


def _reason(state: State, prices: Prices, student: int, topics: tuple[int, ...]) -> Reason:
    network = state.launched.table.network
    pairs = state.pairs_on(student, topics)
    entry = max(pairs, key=lambda pair: merit(pair) - prices[network.node[pair.topic]])
    moves = tuple(
        Move(seat.student, network.topic[seat.node], network.topic[node])
        for seat, node in prices.moves(network.node[entry.topic])
    )
    gain = entry.value
    for move in moves:
        before, after = state.pairs_on(move.student, (move.source, move.target))
        gain += after.value - before.value
    return Reason(entry.topic, moves, gain)


def _under_crossing_rules(state: State, offers: Mapping[int, tuple[int, ...]]) -> dict[int, Reason]:
    before = crossing.best_of(state, state.accepted).matching
    ledger = Ledger(state.competition.funding, state.paid)
    for student, topic in before.items():
        ledger.add(state.pairs_of(student)[topic])
    reasons = {}
    for student, topics in offers.items():
        best = max(state.pairs_on(student, topics), key=merit)
        if ledger.add(best):  # most often so, and then there is nothing to solve
            ledger.remove(best)
            reasons[student] = Reason(best.topic, (), best.value)
            continue
        after = crossing.best_near(state, state.accepted | {student: topics}, before).matching
        moves = tuple(Move(s, topic, after[s]) for s, topic in before.items() if after[s] != topic)
        gain = value_of(state, after) - value_of(state, before)
        reasons[student] = Reason(after[student], moves, gain)
    return reasons
