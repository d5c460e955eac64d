"""Why each offer is made: who comes in, who moves to which topic, and what the total gains."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple, Self

from ..base import reading
from ..base.values import to_text
from ..deciding.matching import merit, seat_all
from ..inputs.model import Json
from ..runs.state import State
from ..solvers.prices import Prices


class Move(NamedTuple):
    student: int
    source: int
    target: int


@dataclass(frozen=True)
class Reason:
    """An augmenting path from the best matching of those who have accepted.

    A move leaves the topic just taken, or another topic of the same supervisor if their cap
    is what stands in the way.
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
    prices = Prices(seat_all(state, state.accepted))
    return {student: _reason(state, prices, student, offers[student]) for student in offers}


def _reason(state: State, prices: Prices, student: int, topics: tuple[int, ...]) -> Reason:
    network = state.competition.table.network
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
