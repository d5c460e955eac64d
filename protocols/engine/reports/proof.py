"""A run as one JSON record, and the check that the record replays."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

from ..base import reading
from ..base.errors import Refused, gettext_noop
from ..base.values import to_text
from ..deciding.matching import best_matching, rank_sum, value_of
from ..deciding.offers import decide, still_valid
from ..inputs.competition import Competition
from ..inputs.model import Json, Protocol
from ..runs.events import Answer, Closed, Event, Offered, event_from_json, event_to_json
from ..runs.state import State
from .simulation import best_possible

FORMAT = "phdgrants-run"
VERSION = 1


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
        }

    @classmethod
    def from_json(cls, data: Json) -> Self:
        problem = Problem(**data["problem"]) if data["problem"] else None
        value, best = reading.units(data["value"]), reading.units(data["best_possible"])
        return cls(problem, data["closed"], value, best)


class _Flaw(Exception):
    def __init__(self, message: str, cause: Refused | str = "", /, **params: int | str) -> None:
        self.problem = Problem(message, params, str(cause))


def record(competition: Competition, protocol: Protocol, events: Iterable[Event]) -> Json:
    """The record of a run, from its competition and protocol as they were at launch."""
    return {
        "format": FORMAT,
        "version": VERSION,
        "protocol": str(protocol),
        "competition": competition.to_json(),
        "events": [event_to_json(event) for event in events],
    }


def verify(record: object) -> Verdict:
    try:
        state = _replay(*_read(record))
    except _Flaw as flaw:
        return Verdict(flaw.problem)
    value, judged = value_of(state, best_matching(state)), state.as_judged()
    at_close = best_possible(judged) if judged.cuts != state.cuts else None
    return Verdict(None, state.closed, value, best_possible(state), at_close)


def _read(record: object) -> tuple[State, list[Event]]:
    if not isinstance(record, dict) or record.get("format") != FORMAT:
        raise _Flaw(gettext_noop("This is not the record of a run."))
    if type(record.get("version")) is not int or record["version"] != VERSION:
        raise _Flaw(gettext_noop("Only records of version %(known)s can be read."), known=VERSION)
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
            _check_result(before, event.matching, step)
        if not isinstance(event, Answer):
            oldest_seen = state
    return state


def _check_offers(oldest: State, answers: Sequence[Event], event: Offered, step: int) -> None:
    known = event.seen - oldest.steps
    if not 0 <= known <= len(answers) or not still_valid(event.offers, answers[known:]):
        message = gettext_noop("The offers of step %(step)s were decided on an outdated state.")
        raise _Flaw(message, step=step)
    due = decide(oldest.after(*answers[:known]))
    for student in (*event.offers, *due):
        made, owed = event.offers.get(student), due.get(student)
        if made != owed:
            raise _Flaw(
                gettext_noop("At step %(step)s the rule gives student %(student)s another offer."),
                f"Recorded topics: {_listed(made)}. By the rule: {_listed(owed)}.",
                step=step,
                student=student,
            )


def _listed(topics: tuple[int, ...] | None) -> str:
    return ", ".join(map(str, topics or ["none"]))


def _check_result(state: State, matching: Mapping[int, int], step: int) -> None:
    best = best_matching(state)
    if value_of(state, matching) != value_of(state, best):
        raise _Flaw(
            gettext_noop(
                "The matching of step %(step)s is worth %(value)s, "
                "but those who accepted can reach %(best)s."
            ),
            step=step,
            value=to_text(value_of(state, matching)),
            best=to_text(value_of(state, best)),
        )
    if rank_sum(state, matching) != rank_sum(state, best):
        message = gettext_noop(
            "The matching of step %(step)s gives students worse ranks than another of equal value."
        )
        raise _Flaw(message, step=step)
