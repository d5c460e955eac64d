"""What the chair can change in a run. Each change needs a reason, is logged, and is told."""

from protocols.changes.course import close_early, move_end, pause, reopen, resume, switch_protocol
from protocols.changes.funds import (
    add_fund,
    correct_student_groups,
    correct_topic_groups,
    move_grants,
    resize_fund,
    resize_limit,
)
from protocols.changes.people import correct_address, count_silence, extend, readmit, revoke
from protocols.changes.rehearsal import Consequences, rehearse
from protocols.changes.terms import Wish, add_student, correct_value, set_grants, withdraw_topic

__all__ = [
    "Consequences",
    "Wish",
    "add_fund",
    "add_student",
    "close_early",
    "correct_address",
    "correct_student_groups",
    "correct_topic_groups",
    "correct_value",
    "count_silence",
    "extend",
    "move_end",
    "move_grants",
    "pause",
    "readmit",
    "rehearse",
    "reopen",
    "resize_fund",
    "resize_limit",
    "resume",
    "revoke",
    "set_grants",
    "switch_protocol",
    "withdraw_topic",
]
