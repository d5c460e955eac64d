"""The verdict of the check, in plain words."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from enum import StrEnum

from django.utils.translation import gettext as _

from grants.site.templatetags import decimals_for, number
from jury.results.models import Check, Explanation
from protocols import engine, history
from protocols.models import Run


class Kind(StrEnum):
    OPTIMAL = "optimal"
    BELOW_BEST = "below-best"
    BROKEN = "does-not-replay"
    MERIT = "merit"
    """In merit order, whatever its total."""


@dataclass(frozen=True)
class Finding:
    kind: Kind
    headline: str
    text: str
    best_possible: Decimal | None = None
    tone: str = "success"


def finding_of(run: Run, *, with_values: bool) -> Finding | None:
    """None while the run, as it now stands, has not been checked."""
    check = Check.objects.filter(run=run, steps=run.steps).first()
    if check is None:
        return None
    verdict = engine.Verdict.from_json(check.verdict)
    if verdict.problem:
        return _broken(verdict.problem, with_values)
    best = engine.to_decimal(verdict.best_possible) if with_values else None
    if verdict.merit_order is not None:
        return _by_merit(history.state_of(run).as_judged(), check, best)
    if verdict.optimal:
        text = _(
            "Every offer was the one that the protocol called for. Given the students’ answers, "
            "no other way of awarding the grants has a higher total value."
        )
        return Finding(Kind.OPTIMAL, _("Checked: this is the best matching."), text, best)
    state = history.state_of(run).as_judged()
    text = " ".join([_shortfall(verdict, best), *_causes(state, _still_to_offer(check))])
    if verdict.stopped_short:
        text += " " + _(
            "Some decisions reached the solver’s limit, and used the best found by then."
        )
    if engine.guarantee(state) is engine.Guarantee.KEEPS_PROMISES:
        headline = _("Checked: this is the best matching that keeps the promises made.")
        return Finding(Kind.BELOW_BEST, headline, text, best)
    headline = _("Checked: this matching is below the best possible.")
    return Finding(Kind.BELOW_BEST, headline, text, best, "warning")


def _by_merit(state: engine.State, check: Check, best: Decimal | None) -> Finding:
    """The jury chose merit order over the best total, so a lower total is no fault."""
    verdict = engine.Verdict.from_json(check.verdict)
    said = [_("Every offer was the one that the protocol called for.")]
    kind = Kind.OPTIMAL if verdict.optimal else Kind.BELOW_BEST
    if verdict.merit_order:
        kind, headline = Kind.MERIT, _("Checked: this matching is in merit order.")
        said.append(_("Nobody missed a topic that they prefer, except to stronger candidates."))
    else:
        headline = _("Checked: this matching follows merit order as far as it could.")
        said += _causes(state, _still_to_offer(check))
        if state.crosses:
            said.append(_("Where funding rules cross, no protocol can guarantee merit order."))
    if best is not None and not verdict.optimal:
        decimals = decimals_for([best, engine.to_decimal(verdict.value)])
        aside = _("For comparison, seeking the best total could have reached at most %(best)s.")
        said.append(aside % {"best": number(best, decimals)})
    tone = "warning" if _still_to_offer(check) else "success"
    return Finding(kind, headline, " ".join(said), best, tone)


def _shortfall(verdict: engine.Verdict, best: Decimal | None) -> str:
    if best is None:
        return _(
            "Every offer was the one that the protocol called for. Given the students’ answers, "
            "another way of awarding the grants would have a higher total value."
        )
    gap = engine.to_decimal(verdict.best_possible - verdict.value)
    decimals = decimals_for([best, best - gap, gap])
    tenth = Decimal("0.1")
    share = max(tenth, (100 * gap / best).quantize(tenth, ROUND_HALF_UP))  # a gap is never 0%
    return _(
        "Every offer was the one that the protocol called for. Given the students’ answers, the "
        "best matching is worth %(best)s: this one falls short by %(gap)s, or %(share)s per cent."
    ) % {"best": number(best, decimals), "gap": number(gap, decimals), "share": number(share)}


def _still_to_offer(check: Check) -> int:
    if "still_to_offer" in check.verdict:
        return int(check.verdict["still_to_offer"])
    # Earlier releases kept it with the reasons alone.
    explanation = Explanation.objects.filter(run=check.pk, steps=check.steps)
    unused = explanation.values_list("unused", flat=True).first() or {}
    return int(unused.get(engine.Unused.OFFERS_ENDED, 0))


def _causes(state: engine.State, still_to_offer: int) -> Iterator[str]:
    """What happened in this run that can leave a matching below the best."""
    given_up = len((state.announced or {}).keys() - state.accepted.keys())
    if still_to_offer > given_up:
        yield _("The run closed early or ran out of time, with a grant still to offer.")
    if given_up:
        yield _("A grant was given up or revoked after the close.")
    elif state.disturbed:
        yield _("The run changed after promises had been made, and those promises were kept.")
    if state.gambled or state.protocol is engine.Protocol.MAX:
        yield _("Offers were made under a protocol that does not guarantee the best matching.")


def _broken(problem: engine.Problem, with_values: bool) -> Finding:
    advice = _("Do not rely on this result until the site’s admin has found the cause.")
    cause = _(problem.message) % problem.params if with_values else ""  # it may quote a total
    text = f"{cause} {advice}".strip()
    return Finding(Kind.BROKEN, _("The check found a fault in this run."), text, tone="error")
