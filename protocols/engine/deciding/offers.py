"""The protocols: from the state of a run to the offers to make now."""

from collections.abc import Iterable, Mapping
from itertools import islice

from ..inputs.model import Offers, Protocol
from ..runs.events import Accepted, Answer, Declined, Event, Offered, Withdrew
from ..runs.state import State
from .crossing import best_keeping_promises
from .market import Market
from .merit import merit_offers
from .safe import safe_students, safe_under_rules


def decide(state: State) -> Offers:
    """The offers that are due, in the students' tie-break order."""
    return dict(decision(state).offers)


def decision(state: State) -> Offered:
    """The offers that are due, perhaps none, as the event that makes them."""
    if state.closed or len(state.open) + len(state.accepted) >= state.grants:
        return Offered(state.steps, {})
    stopped_short = False
    match state.protocol:
        case Protocol.SAFE:
            students = safe_under_rules(state) if state.ruled else safe_students(state)
        case Protocol.MERIT:
            return Offered(state.steps, merit_offers(state))
        case Protocol.ROLLING:
            students, stopped_short = best_newcomers(state)
        case Protocol.MAX_SUM if not state.has_offered:
            students = _market(state).fill()
        case _ if state.open:
            students = []
        case Protocol.MAX:
            heaviest = islice(_market(state).fill_greedily(), 1)
            return Offered(state.steps, {pair.student: (pair.topic,) for pair in heaviest})
        case _:
            market = _market(state)
            students = market.best_newcomer(market.gains())
    in_order = sorted(set(students), key=state.competition.table.position.__getitem__)
    return Offered(state.steps, {s: state.list_of(s) for s in in_order}, stopped_short)


def best_newcomers(state: State) -> tuple[list[int], bool]:
    """Who joins the promised students in the best matching, and whether that is in doubt."""
    if state.protocol is Protocol.MERIT:
        return list(merit_offers(state)), False
    if not state.crosses:
        return _market(state).fill(), False
    matching, stopped_short = best_keeping_promises(state)
    return list(matching.keys() - state.promises.keys()), stopped_short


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
