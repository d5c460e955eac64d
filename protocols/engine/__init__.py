"""The five protocols, their reasons, their simulation and their proof.

Plain data in and out: no Django, no clock and no unseeded randomness. Ids are opaque integers, and
values are integers in ten-thousandths.
"""

from .errors import BrokenPromise, Refused
from .events import (
    Accepted,
    Closed,
    Declined,
    Event,
    Expired,
    GrantsSet,
    Offered,
    Readmitted,
    Reopened,
    Revoked,
    StudentAdded,
    Switched,
    TopicWithdrawn,
    ValueCorrected,
    Withdrew,
    event_from_json,
    event_to_json,
)
from .forecasts import Prospect, forecast
from .guarantees import Guarantee, guarantee, max_sum_gaps
from .matching import best_matching, value_of
from .model import Competition, Offers, Pair, Protocol, Topic
from .offers import decide, still_valid, what_if
from .outcome import Outcomes, Unused, Why, outcomes
from .proof import Problem, Verdict, record, verify
from .reasons import Move, Reason, explain
from .simulation import Reply, Simulation, best_possible, simulate
from .state import State
from .values import SCALE, to_decimal, to_units

__all__ = [
    "SCALE",
    "Accepted",
    "BrokenPromise",
    "Closed",
    "Competition",
    "Declined",
    "Event",
    "Expired",
    "GrantsSet",
    "Guarantee",
    "Move",
    "Offered",
    "Offers",
    "Outcomes",
    "Pair",
    "Problem",
    "Prospect",
    "Protocol",
    "Readmitted",
    "Reason",
    "Refused",
    "Reopened",
    "Reply",
    "Revoked",
    "Simulation",
    "State",
    "StudentAdded",
    "Switched",
    "Topic",
    "TopicWithdrawn",
    "Unused",
    "ValueCorrected",
    "Verdict",
    "Why",
    "Withdrew",
    "best_matching",
    "best_possible",
    "decide",
    "event_from_json",
    "event_to_json",
    "explain",
    "forecast",
    "guarantee",
    "max_sum_gaps",
    "outcomes",
    "record",
    "simulate",
    "still_valid",
    "to_decimal",
    "to_units",
    "value_of",
    "verify",
    "what_if",
]
