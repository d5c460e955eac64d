"""A run as one JSON record, and the check that the record replays."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

from ..base import reading
from ..base.errors import Refused, gettext_noop
from ..base.values import to_text
from ..deciding.guarantees import Guarantee, guarantee
from ..deciding.matching import best_matching, rank_sum, value_of
from ..deciding.offers import decide, still_valid
from ..inputs.competition import Competition
from ..inputs.model import Json, Protocol
from ..runs.events import (
    Amendment,
    Answer,
    Closed,
    Event,
    Offered,
    StudentAdded,
    event_from_json,
    event_to_json,
)
from ..runs.keeping import pairs_in, paying_funds
from ..runs.state import State
from ..solvers.audit import audited_value
from .fairness import in_merit_order
from .simulation import best_possible, possible_pairs

FORMAT = "phdgrants-run"


@dataclass(frozen=True)
class Problem:
    """What no longer replays: a template to translate, and perhaps a finer cause in English."""

    message: str
    params: Mapping[str, int | str] = field(default_factory=dict)
    detail: str = ""

    def __str__(self) -> str:
        return f"{self.message % self.params} {self.detail}".strip()


@dataclass(frozen=True)
class Verdict:
    """The figures mean something only where there is no problem."""

    problem: Problem | None
    closed: bool = False
    value: int = 0
    best_possible: int = 0
    """Over all the pairs that no answer ruled out."""
    best_at_close: int | None = field(default=None, compare=False)
    """The same, still counting those who have since left a closed run without a grant."""

    stopped_short: int = 0
    """The decisions for which the record does not claim the best: the solver met its limit."""
    merit_order: bool | None = None
    """Under `merit` alone: whether the run is closed, and its matching found in merit order."""

    def as_judged(self) -> Self:
        """A verdict once given stands."""
        at_close = self.best_at_close
        return self if at_close is None else replace(self, best_possible=at_close)

    @property
    def optimal(self) -> bool:
        return self.problem is None and self.value == self.best_possible

    def to_json(self) -> Json:
        return {
            "problem": self.problem and dict(vars(self.problem)),
            "closed": self.closed,
            "value": to_text(self.value),
            "best_possible": to_text(self.best_possible),
            "optimal": self.optimal,
            **({"stopped_short": self.stopped_short} if self.stopped_short else {}),
            **({} if self.merit_order is None else {"merit_order": self.merit_order}),
        }

    @classmethod
    def from_json(cls, data: Json) -> Self:
        problem = Problem(**data["problem"]) if data["problem"] else None
        value, best = reading.units(data["value"]), reading.units(data["best_possible"])
        later = {name: data[name] for name in ("stopped_short", "merit_order") if name in data}
        return cls(problem, data["closed"], value, best, **later)


class _Flaw(Exception):
    def __init__(self, message: str, cause: Refused | str = "", /, **params: int | str) -> None:
        self.problem = Problem(message, params, str(cause))


def record(competition: Competition, protocol: Protocol, events: Iterable[Event]) -> Json:
    """The record of a run, from its competition and protocol as they were at launch."""
    events = list(events)
    return {
        "format": FORMAT,
        "version": _version(competition, events),
        "protocol": str(protocol),
        "competition": competition.to_json(),
        "events": [event_to_json(event) for event in events],
    }


def verify(record: object) -> Verdict:
    try:
        start, events = _read(record)
        state = _replay(start, events)
        merit_order = _check_merit(state.as_judged()) if state.protocol is Protocol.MERIT else None
    except _Flaw as flaw:
        return Verdict(flaw.problem)
    value, judged = value_of(state, best_matching(state)), state.as_judged()
    at_close = _best(judged) if judged.cuts != state.cuts else None
    stopped_short = sum(isinstance(e, Offered | Closed) and e.stopped_short for e in events)
    return Verdict(None, state.closed, value, _best(state), at_close, stopped_short, merit_order)


def _version(competition: Competition, events: Iterable[Event]) -> int:
    """The first that can hold the run, so that earlier releases read whatever they could."""
    for event in events:
        if isinstance(event, Amendment) or (isinstance(event, StudentAdded) and event.groups):
            return 2
    return 2 if competition.rules else 1


def _best(state: State) -> int:
    if not state.ruled:
        return best_possible(state)
    return audited_value(state.competition, possible_pairs(state)) or 0


def _read(record: object) -> tuple[State, list[Event]]:
    if not isinstance(record, dict) or record.get("format") != FORMAT:
        raise _Flaw(gettext_noop("This is not the record of a run."))
    if type(record.get("version")) is not int or record["version"] not in (1, 2):
        raise _Flaw(gettext_noop("Only records of version 1 or 2 can be read."))
    try:
        competition = Competition.from_json(reading.field(record, "competition"))
        state = State.start(competition, reading.get(record, "protocol", Protocol.from_json))
        rows = reading.get(record, "events", reading.items)
    except Refused as cause:
        raise _Flaw(gettext_noop("The record’s frozen input cannot be read."), cause) from cause
    events = []
    for step, row in enumerate(rows, 1):
        try:
            events.append(event_from_json(row))
        except Refused as cause:
            raise _Flaw(gettext_noop("Step %(step)s cannot be read."), cause, step=step) from cause
    if record["version"] != _version(competition, events):
        message = gettext_noop("Only records of version 1 are without rules, and all of them are.")
        raise _Flaw(message)
    return state, events


def _replay(state: State, events: Sequence[Event]) -> State:
    # A decision may miss answers and nothing else, so it saw at least this state.
    oldest_seen = state
    for step, event in enumerate(events, 1):
        if isinstance(event, Offered):
            _check_offers(oldest_seen, events[oldest_seen.steps : step - 1], event, step)
        before = state
        try:
            state = state.after(event)
        except Refused as cause:
            message = gettext_noop("Step %(step)s cannot happen at that point of the run.")
            raise _Flaw(message, cause, step=step) from cause
        if isinstance(event, Closed):
            _check_result(before, event, step)
        if not isinstance(event, Answer):
            oldest_seen = state
    return state


def _check_offers(oldest: State, answers: Sequence[Event], event: Offered, step: int) -> None:
    known = event.seen - oldest.steps
    if not 0 <= known <= len(answers) or not still_valid(event.offers, answers[known:]):
        message = gettext_noop("The offers of step %(step)s were decided on an outdated state.")
        raise _Flaw(message, step=step)
    seen = oldest.after(*answers[:known])
    if seen.protocol is Protocol.ROLLING and seen.crosses:
        _check_batch(seen, event, step)
        # Several sets of students may be the best, but each offer holds the whole list.
        due = {student: seen.list_of(student) for student in event.offers}
    else:
        due = decide(seen)
    for student in (*event.offers, *due):
        made, owed = event.offers.get(student), due.get(student)
        if made != owed:
            raise _Flaw(
                gettext_noop("At step %(step)s the rule gives student %(student)s another offer."),
                f"Recorded topics: {_listed(made)}. By the rule: {_listed(owed)}.",
                step=step,
                student=student,
            )


def _check_batch(seen: State, event: Offered, step: int) -> None:
    """The promised students and those of the batch must make up one of the best matchings."""
    competition, promises = seen.competition, seen.promises
    waiting = {s: seen.choices(s) for s in competition.students if s not in promises}
    batch = [pair for student in event.offers for pair in waiting.get(student, ())]
    kept = pairs_in(seen, promises)
    value = audited_value(competition, kept + batch, {*promises, *event.offers}, seen.paid)
    if value is None or not event.offers.keys() <= waiting.keys():
        raise _Flaw(
            gettext_noop("Step %(step)s cannot happen at that point of the run."), step=step
        )
    everyone = [*kept, *(pair for pairs in waiting.values() for pair in pairs)]
    best = (
        value if event.stopped_short else audited_value(competition, everyone, promises, seen.paid)
    )
    if value != best:
        raise _Flaw(
            gettext_noop(
                "The offers of step %(step)s lead to a value of %(value)s, "
                "but %(best)s could be reached."
            ),
            step=step,
            value=to_text(value),
            best=to_text(best or 0),
        )


def _listed(topics: tuple[int, ...] | None) -> str:
    return ", ".join(map(str, topics or ["none"]))


def _check_result(state: State, event: Closed, step: int) -> None:
    matching = event.matching
    if state.ruled:
        _check_paid(state, event, step)
    if event.stopped_short and state.crosses and state.protocol is not Protocol.MERIT:
        return
    best = best_matching(state)
    if state.protocol is not Protocol.MERIT:
        _check_value(state, matching, best, step)
    elif matching != best:
        raise _Flaw(gettext_noop("The matching of step %(step)s is not in merit order."), step=step)
    if state.ruled and _from_open_funds(state, event.funds) > _from_open_funds(
        state, paying_funds(state, best)
    ):
        message = gettext_noop(
            "Step %(step)s spends an open fund where an earmarked one could pay."
        )
        raise _Flaw(message, step=step)


def _check_merit(state: State) -> bool:
    if not state.closed or guarantee(state) is not Guarantee.MERIT:
        return False
    if not in_merit_order(state, best_matching(state)):
        message = gettext_noop("The matching of step %(step)s is not in merit order.")
        raise _Flaw(message, step=state.steps)
    return True


def _check_value(
    state: State, matching: Mapping[int, int], best: Mapping[int, int], step: int
) -> None:
    most = value_of(state, best)
    if state.ruled:
        pairs = pairs_in(state, state.accepted)
        most = audited_value(state.competition, pairs, state.accepted, state.paid) or 0
    if value_of(state, matching) != most:
        raise _Flaw(
            gettext_noop(
                "The matching of step %(step)s is worth %(value)s, "
                "but those who accepted can reach %(best)s."
            ),
            step=step,
            value=to_text(value_of(state, matching)),
            best=to_text(most),
        )
    if rank_sum(state, matching) != rank_sum(state, best):
        message = gettext_noop(
            "The matching of step %(step)s gives students worse ranks than another of equal value."
        )
        raise _Flaw(message, step=step)


def _check_paid(state: State, event: Closed, step: int) -> None:
    pairs = [state.pairs_of(student)[topic] for student, topic in event.matching.items()]
    funded = event.funds.keys() == event.matching.keys()
    if not funded or audited_value(state.competition, pairs, event.matching, event.funds) is None:
        raise _Flaw(
            gettext_noop("The funds of step %(step)s cannot pay for its awards."), step=step
        )


def _from_open_funds(state: State, funds: Mapping[int, int]) -> int:
    rules = state.competition.funding.rules
    return sum(not rules.fund(fund).earmarked for fund in funds.values())
