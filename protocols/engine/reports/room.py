"""What fixed awards leave possible for the other students."""

from collections.abc import Mapping

from ..inputs.model import Pair
from ..runs.state import State
from ..solvers.ledger import Ledger


class Room:
    def __init__(self, state: State, awards: Mapping[int, int]) -> None:
        funding = state.competition.funding
        self._topics = state.launched.table.network.node
        self._empty, self._beside = Ledger(funding), Ledger(funding, state.paid)
        for student, topic in awards.items():
            self._beside.add(state.pairs_of(student)[topic])

    def is_filled(self, student: int, topic: int) -> bool:
        """Whether a student who holds none of these awards could have the topic but for them."""
        if topic not in self._topics or student in self._beside.held:
            return False
        pair = Pair(student, topic, 1, 0)
        return _fits(self._empty, pair) and not _fits(self._beside, pair)


def _fits(ledger: Ledger, pair: Pair) -> bool:
    if fits := ledger.add(pair):
        ledger.remove(pair)
    return fits
