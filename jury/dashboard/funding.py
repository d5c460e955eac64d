"""Each fund and limit of a run as accepted, on offer and free, from what is stored."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from jury.dashboard.drawing import Span, stacked
from protocols import engine
from protocols.models import Run
from protocols.telling.idle_funds import IdleFund, idle_funds
from students.funding.models import Rule
from students.funding.selectors import Discretion
from students.funding.words import in_words

LIMITS_SHOWN = 8


class Gauge(NamedTuple):
    rule: Rule
    words: str
    use: engine.Use
    bar: list[Span]


@dataclass(frozen=True)
class Funding:
    funds: list[Gauge]
    limits: list[Gauge]
    more_limits: list[Gauge]
    """Folded away, where there are many: those with the most room left."""
    idle: list[IdleFund]


def funding_of(run: Run, discretion: Discretion) -> Funding | None:
    """A count that moves as one student answers would tell who pays for them."""
    spending = engine.Spending.from_json(run.outlook.spending)
    funds, limits = discretion.funds(), discretion.limits()
    if not discretion.names_payers:
        funds, limits = funds.none(), limits.filter(funds=None)
    fund_gauges, limit_gauges = _gauges(funds, spending.funds), _gauges(limits, spending.limits)
    if len(spending.funds) == 1:
        fund_gauges = []  # it would repeat the bar of all the grants
    if len(limit_gauges) > LIMITS_SHOWN:
        limit_gauges.sort(key=lambda gauge: gauge.use.free)
    if not (fund_gauges or limit_gauges):
        return None
    idle = idle_funds(run, run.outlook) if discretion.names_payers else []
    return Funding(fund_gauges, limit_gauges[:LIMITS_SHOWN], limit_gauges[LIMITS_SHOWN:], idle)


def _gauges(rules: Iterable[Rule], uses: Mapping[int, engine.Use]) -> list[Gauge]:
    return [
        Gauge(rule, in_words(rule), use, stacked([use.accepted, use.on_offer, use.free]))
        for rule in rules
        if (use := uses.get(rule.pk))
    ]
