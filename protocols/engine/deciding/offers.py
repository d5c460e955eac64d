"""The five protocols: from the state of a run to the offers to make now."""

from collections.abc import Iterable, Mapping
from itertools import islice

from ..inputs.model import Offers, Protocol
from ..runs.events import Accepted, Answer, Declined, Event, Withdrew
from ..runs.state import State
from .market import Market
from .safe import safe_students


def decide(state: State) -> Offers:
    """The offers that are due, in the students' tie-break order."""
    if state.closed or len(state.open) + len(state.accepted) >= state.grants:
        return {}
    match state.protocol:
        case Protocol.SAFE:
            students = safe_students(state)
        case Protocol.ROLLING:
            students = _market(state).fill()
        case Protocol.MAX_SUM if not state.has_offered:
            students = _market(state).fill()
        case _ if state.open:
            return {}
        case Protocol.MAX:
            return {p.student: (p.topic,) for p in islice(_market(state).fill_greedily(), 1)}
        case _:
            market = _market(state)
            students = market.best_newcomer(market.gains())
    position = state.competition.table.position
    return {s: state.list_of(s) for s in sorted(set(students), key=position.__getitem__)}


def still_valid(offers: Mapping[int, tuple[int, ...]], events_since: Iterable[Event]) -> bool:
    """Whether offers may still go out after events that their decision did not see.

    Other students' answers are what every rule already allows for; anything else is not.
    """
    return all(isinstance(event, Answer) and event.student not in offers for event in events_since)


def what_if(state: State, student: int) -> dict[str, Offers]:
    """The offers that would follow each answer to a student's open offer."""
    accepted = state.after(Accepted(student))
    return {
        "accept": decide(accepted),
        "decline": decide(state.after(Declined(student, state.worst_rank(student) - 1))),
        "withdraw": decide(state.after(Withdrew(student))),
    }


def _market(state: State) -> Market:
    market = Market(state)
    market.keep(state.promises)
    return market
