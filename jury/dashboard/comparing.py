"""The best total beside merit order, on a campaign's own data, were every offer accepted."""

from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from grants.campaigns.models import Campaign
from grants.site.templatetags import decimals_for
from protocols import engine
from students.models import Student

MOST_NAMED = 10


class Side(NamedTuple):
    value: Decimal
    funded: int
    first_choices: int
    named: list[Student]
    """The first of those whom the other side does not fund."""
    more: int


class Comparison(NamedTuple):
    total: Side
    merit: Side
    decimals: int
    alike: bool
    """The same students, on the same topics."""


def compare(campaign: Campaign, start: engine.State) -> Comparison:
    # With no refusal, Rolling reaches in one wave the matching that Safe reaches in several.
    total, merit = (_matching(start, p) for p in (engine.Protocol.ROLLING, engine.Protocol.MERIT))
    sides = _side(campaign, start, total, merit), _side(campaign, start, merit, total)
    return Comparison(*sides, decimals_for(side.value for side in sides), total == merit)


def _matching(start: engine.State, protocol: engine.Protocol) -> dict[int, int]:
    state = replace(start, protocol=protocol)
    offered = engine.decision(state)
    return engine.best_matching(state.after(offered), with_open=True) if offered.offers else {}


def _side(
    campaign: Campaign, start: engine.State, own: dict[int, int], other: dict[int, int]
) -> Side:
    only_here = own.keys() - other.keys()
    students = campaign.students.filter(pk__in=only_here).select_related("user")
    return Side(
        value=engine.to_decimal(engine.value_of(start, own)),
        funded=len(own),
        first_choices=engine.first_choices(start, own),
        named=list(students.order_by("key", "pk")[:MOST_NAMED]),
        more=max(0, len(only_here) - MOST_NAMED),
    )
