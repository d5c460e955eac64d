"""The five protocols, their reasons, their simulation and their proof.

Plain data in and out: no Django, no clock and no unseeded randomness. Ids are opaque integers, and
values are integers in ten-thousandths.

Each sub-package imports only those before it: base, inputs, solvers, runs, deciding, reports.
"""

from .base.errors import BrokenPromise, Refused
from .base.values import SCALE, to_decimal, to_units
from .deciding.guarantees import Guarantee, guarantee, max_sum_gaps
from .deciding.matching import best_matching, value_of
from .deciding.offers import decide, still_valid, what_if
from .inputs.competition import Competition
from .inputs.model import Offers, Pair, Protocol, Topic
from .reports.forecasts import Prospect, forecast
from .reports.outcome import Outcomes, Unused, Why, outcomes
from .reports.proof import Problem, Verdict, record, verify
from .reports.reasons import Move, Reason, explain
from .reports.simulation import Reply, Simulation, best_possible, simulate
from .runs.events import (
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
from .runs.state import State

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
