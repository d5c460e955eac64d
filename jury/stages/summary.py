"""What closing a stage would do, or did. For the chair."""

from collections import Counter
from typing import Any

from jury.stages.lists import Result, StageList
from jury.stages.warnings import warnings_of


def summary_of(listed: StageList) -> dict[str, Any]:
    counts = Counter(listed.results.values())
    through = counts[Result.THROUGH]
    return {
        "stage": listed.stage,
        "entered": len(listed.tallies),
        "through": through,
        "out": len(listed.tallies) - through - counts[None],
        "unmarked": len(listed.unmarked),
        "late": len(listed.pending) if listed.stage.closed_at else 0,
        # While marks lack, every list is short.
        "warnings": warnings_of(listed) if listed.tallies and not counts[None] else None,
    }
