"""Compares what a file holds with a campaign. It writes nothing."""

from collections.abc import Mapping
from typing import Any

from grants.accounts.models import User
from grants.campaigns.models import Campaign
from grants.sheets import Reading
from grants.sheets.notes import Unreadable
from jury.imports.planning.groups import plan_groups
from jury.imports.planning.outliers import remark_on_outliers
from jury.imports.planning.pairs import plan_pairs
from jury.imports.planning.plan import Plan
from jury.imports.planning.rules import plan_rules
from jury.imports.planning.students import plan_students
from jury.imports.planning.topics import plan_topics

__all__ = ["Plan", "make_plan"]


def make_plan(
    actor: User, campaign: Campaign, reading: Reading, answers: Mapping[str, Any]
) -> Plan:
    plan = Plan(actor, campaign, reading, answers)
    try:
        plan_topics(plan)
        plan_students(plan)
        plan_groups(plan)
        plan_rules(plan)
        # With a bad cell or an unknown topic, every ranking around it would look incomplete.
        if not plan.problems:
            plan_pairs(plan)
            remark_on_outliers(plan)
    except Unreadable as too_many:
        plan.notes.problems.append(too_many.why)
    return plan
