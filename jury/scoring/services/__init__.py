"""Every change to values, scores and their rules. Those to the tie-break are in `order`."""

from jury.scoring.models import ABSTAIN, Box, Mark
from jury.scoring.services.conflicts import declare_conflict, lift_conflict
from jury.scoring.services.criteria import remove_criterion, save_criterion, set_rules
from jury.scoring.services.eligibility import set_eligibility
from jury.scoring.services.scores import Outdated, require_open, review, set_scores
from jury.scoring.services.values import (
    Edit,
    clear_overrides,
    override_value,
    set_value,
    set_values,
)

__all__ = [
    "ABSTAIN",
    "Box",
    "Edit",
    "Mark",
    "Outdated",
    "clear_overrides",
    "declare_conflict",
    "lift_conflict",
    "override_value",
    "remove_criterion",
    "require_open",
    "review",
    "save_criterion",
    "set_eligibility",
    "set_rules",
    "set_scores",
    "set_value",
    "set_values",
]
