"""The six protocols, their reasons, their simulation and their proof.

Plain data in and out: no Django, no clock and no unseeded randomness. Ids are opaque integers, and
values are integers in ten-thousandths.

Each sub-package imports only those before it: base, inputs, solvers, runs, deciding, reports.
"""

from .base.errors import BrokenPromise, Refused
from .base.values import SCALE, to_decimal, to_units
from .deciding.guarantees import Guarantee, guarantee, max_sum_gaps
from .deciding.matching import best_matching, closing, first_choices, value_of
from .deciding.offers import decide, decision, still_valid, what_if
from .inputs.competition import Competition
from .inputs.model import Offers, Pair, Protocol, Topic
from .inputs.nesting import Cap, Cause, Crossing
from .inputs.rules import MAX_FUNDS, MAX_RULES, POOL, Fund, Limit, Rules
from .inputs.suiting import (
    MAX_CROSSING_PAIRS,
    Unsuitable,
    crossings,
    default_protocol,
    suitable_protocols,
)
from .reports.appraisal import Reach, best_value, most_awards, reach, values_without
from .reports.causes import Idle, Obstacle, Outcomes, Unused, Why
from .reports.fingerprints import closing_fingerprint, fingerprints, launch_fingerprint
from .reports.forecasts import Prospect, forecast
from .reports.outcome import outcomes
from .reports.proof import Problem, Verdict, record, verify
from .reports.reasons import Move, Reason, explain
from .reports.reserve import Doubt, Lists, lists
from .reports.room import Room
from .reports.simulation import Reply, Simulation, best_possible, simulate
from .reports.spending import Spending, Use, spending
from .runs.events import (
    Accepted,
    Closed,
    Declined,
    Event,
    Expired,
    FundAdded,
    FundResized,
    GrantsMoved,
    GrantsSet,
    LimitResized,
    Narrowed,
    Offered,
    PoolNamed,
    Readmitted,
    Regrouped,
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
from .runs.keeping import paying_funds
from .runs.state import State

__all__ = [
    "MAX_CROSSING_PAIRS",
    "MAX_FUNDS",
    "MAX_RULES",
    "POOL",
    "SCALE",
    "Accepted",
    "BrokenPromise",
    "Cap",
    "Cause",
    "Closed",
    "Competition",
    "Crossing",
    "Declined",
    "Doubt",
    "Event",
    "Expired",
    "Fund",
    "FundAdded",
    "FundResized",
    "GrantsMoved",
    "GrantsSet",
    "Guarantee",
    "Idle",
    "Limit",
    "LimitResized",
    "Lists",
    "Move",
    "Narrowed",
    "Obstacle",
    "Offered",
    "Offers",
    "Outcomes",
    "Pair",
    "PoolNamed",
    "Problem",
    "Prospect",
    "Protocol",
    "Reach",
    "Readmitted",
    "Reason",
    "Refused",
    "Regrouped",
    "Reopened",
    "Reply",
    "Revoked",
    "Room",
    "Rules",
    "Simulation",
    "Spending",
    "State",
    "StudentAdded",
    "Switched",
    "Topic",
    "TopicWithdrawn",
    "Unsuitable",
    "Unused",
    "Use",
    "ValueCorrected",
    "Verdict",
    "Why",
    "Withdrew",
    "best_matching",
    "best_possible",
    "best_value",
    "closing",
    "closing_fingerprint",
    "crossings",
    "decide",
    "decision",
    "default_protocol",
    "event_from_json",
    "event_to_json",
    "explain",
    "fingerprints",
    "first_choices",
    "forecast",
    "guarantee",
    "launch_fingerprint",
    "lists",
    "max_sum_gaps",
    "most_awards",
    "outcomes",
    "paying_funds",
    "reach",
    "record",
    "simulate",
    "spending",
    "still_valid",
    "suitable_protocols",
    "to_decimal",
    "to_units",
    "value_of",
    "values_without",
    "verify",
    "what_if",
]
