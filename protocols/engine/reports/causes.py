"""The causes for which a student has no grant, or a grant no student."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from ..inputs.model import MAX_COUNT
from ..inputs.rules import Ids
from ..runs.events import Expired, Revoked, Withdrew
from ..runs.state import State


class Why(StrEnum):
    NEVER_APPLIED = "never-applied"
    NOT_FUNDABLE = "not-fundable"
    """Their topics are all valued below the least fundable value."""
    TOPIC_WITHDRAWN = "topic-withdrawn"
    DECLINED = "declined"
    """They declined, and want no topic that is left."""
    WITHDREW = "withdrew"
    NO_ANSWER = "no-answer"
    REVOKED = "revoked"
    TOPIC_FULL = "topic-full"
    SUPERVISOR_FULL = "supervisor-full"
    NO_FUND = "no-fund"
    """No fund may pay for them on any of their topics."""
    LIMIT_FULL = "limit-full"
    FUNDS_FULL = "funds-full"
    """The funds that may pay for them are used up, and the others may not."""
    OUTVALUED = "outvalued"
    """The best matching leaves them out."""
    PROMISED_FIRST = "promised-first"
    """The best matching would hold them, but for promises made to others."""
    STILL_TO_OFFER = "still-to-offer"
    OFFERS_ENDED = "offers-ended"
    """They were next in line when the run closed."""


class Unused(StrEnum):
    STILL_TO_OFFER = "still-to-offer"
    OFFERS_ENDED = "offers-ended"
    WOULD_LOWER_TOTAL = "would-lower-total"
    PLACES_FULL = "places-full"
    """Students are waiting, but only for topics or supervisors that are full."""
    LIMIT_FULL = "limit-full"
    """Students are waiting, but a limit is reached."""
    NOBODY_LEFT = "nobody-left"


class Obstacle(NamedTuple):
    """The rules in a student's way, as the promises are best kept."""

    limits: Ids = ()
    """Reached."""
    funds: Ids = ()
    """They may pay for this student, and are used up."""
    left: Ids = ()
    """They have a grant left, and may not pay for this student."""


class Idle(NamedTuple):
    """Grants of one fund that are not promised."""

    fund: int
    reason: Unused
    grants: int
    limits: Ids = ()


@dataclass(frozen=True)
class Outcomes:
    students: dict[int, Why]
    """For each student without a promise."""
    unused: dict[Unused, int]
    """The grants that are not promised, counted by reason."""
    obstacles: dict[int, Obstacle] = field(default_factory=dict)
    """For the students whose reason is a limit or the funds."""
    idle: tuple[Idle, ...] = ()
    """Under rules, the same grants as in `unused`, fund by fund."""


_LEAVING = {Withdrew: Why.WITHDREW, Expired: Why.NO_ANSWER, Revoked: Why.REVOKED}


def why_no_list(state: State, student: int) -> Why:
    if student in state.gone:
        return _LEAVING[type(state.gone[student])]
    pairs = list(state.pairs_of(student).values())
    if not pairs:
        return Why.NEVER_APPLIED
    if state.choices(student, MAX_COUNT):
        return Why.DECLINED
    pairs = [pair for pair in pairs if pair.topic not in state.withdrawn_topics]
    if not pairs:
        return Why.TOPIC_WITHDRAWN
    pairs = [pair for pair in pairs if pair.value >= state.launched.least_value]
    if not pairs:
        return Why.NOT_FUNDABLE
    if state.rules and state.ruled:
        pairs = [pair for pair in pairs if state.rules.terms(student, pair.topic).funds]
        if not pairs:
            return Why.NO_FUND
    network = state.launched.table.network
    has_place = any(network.room[network.node[pair.topic]] for pair in pairs)
    return Why.SUPERVISOR_FULL if has_place else Why.TOPIC_FULL
