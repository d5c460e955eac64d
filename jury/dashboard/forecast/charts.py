"""A forecast's four charts, each with a bar for each protocol."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext as _

from grants.site.templatetags import number
from jury.dashboard.forecast.selectors import Spread, Summary
from protocols.labels import PROTOCOLS


class Bar(NamedTuple):
    name: str
    label: str
    length: float
    whisker: tuple[float, float] | None = None
    """Like `length`, in percent of the chart's width."""


class Chart(NamedTuple):
    title: str
    bars: list[Bar]


def charts_of(summaries: Sequence[Summary], grants: int) -> list[Chart]:
    named = [(str(PROTOCOLS[summary.protocol].name), summary) for summary in summaries]
    most_days = max((max(s.days) for s in summaries), default=0)
    most_filled = max([grants, *(max(s.filled) for s in summaries)])
    return [
        Chart(_("Value against the best possible"), [_share(n, s.value) for n, s in named]),
        Chart(_("Grants filled"), [_count(n, s.filled, most_filled) for n, s in named]),
        Chart(_("Days until the run settles"), [_count(n, s.days, most_days) for n, s in named]),
        Chart(_("Chance of ending by the date"), [_share(n, s.in_time) for n, s in named]),
    ]


def _share(name: str, percent: Decimal) -> Bar:
    return Bar(name, _("%(share)s%%") % {"share": number(percent)}, float(percent))


def _count(name: str, spread: Spread, most: float) -> Bar:
    mean, low, high = (round(100 * figure / (most or 1), 1) for figure in spread)
    return Bar(name, number(str(spread.mean)), mean, (low, high) if low < high else None)
