"""The verdict of the check, in plain words."""

from dataclasses import dataclass
from decimal import ROUND_UP, Decimal
from enum import StrEnum

from django.utils.translation import gettext as _

from grants.site.templatetags import number
from jury.results.models import Check
from protocols import engine
from protocols.models import Run


class Kind(StrEnum):
    OPTIMAL = "optimal"
    BELOW_BEST = "below-best"
    BROKEN = "does-not-replay"


@dataclass(frozen=True)
class Finding:
    kind: Kind
    headline: str
    text: str
    best_possible: Decimal | None = None


def finding_of(run: Run, *, with_values: bool) -> Finding | None:
    """None while the run, as it now stands, has not been checked."""
    check = Check.objects.filter(run=run, steps=run.steps).first()
    if check is None:
        return None
    verdict = engine.Verdict.from_json(check.verdict)
    if verdict.problem:
        return _broken(verdict.problem, with_values)
    best = engine.to_decimal(verdict.best_possible) if with_values else None
    if verdict.optimal:
        text = _(
            "Every offer followed the rule, and no matching of the pairs that no answer ruled out "
            "is worth more."
        )
        return Finding(Kind.OPTIMAL, _("Checked: this is the best matching."), text, best)
    headline = _("Checked: this matching is below the best possible.")
    return Finding(Kind.BELOW_BEST, headline, _shortfall(verdict, best), best)


def _shortfall(verdict: engine.Verdict, best: Decimal | None) -> str:
    if best is None:
        return _(
            "Every offer followed the rule, but a matching of the pairs that no answer ruled out "
            "would be worth more."
        )
    gap = engine.to_decimal(verdict.best_possible - verdict.value)
    share = (100 * gap / best).quantize(Decimal("0.1"), ROUND_UP)  # so that a gap is never 0%
    return _(
        "Every offer followed the rule. The best matching of the pairs that no answer ruled out "
        "is worth %(best)s: this one falls short by %(gap)s, or %(share)s per cent."
    ) % {"best": number(best), "gap": number(gap), "share": number(share)}


def _broken(problem: engine.Problem, with_values: bool) -> Finding:
    advice = _("Do not rely on this result until the site’s admin has found the cause.")
    cause = _(problem.message) % problem.params if with_values else ""  # it may quote a total
    return Finding(Kind.BROKEN, _("The run does not replay."), f"{cause} {advice}".strip())
