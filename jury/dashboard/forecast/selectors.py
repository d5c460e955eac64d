from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from statistics import fmean
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from grants.accounts.models import User
from grants.campaigns.models import Campaign
from jury.dashboard.models import Forecast
from jury.dashboard.readiness import last_change
from jury.scoring.recusal import require_whole_sight
from jury.scoring.values import count_unvalued, pairs_in_play
from protocols import engine
from protocols.access import run_of


class Spread(NamedTuple):
    """A mean, and the range that holds at least eight runs in ten."""

    mean: float
    low: int
    high: int


@dataclass(frozen=True)
class Summary:
    """How one protocol fared. Percentages are rounded down, so that 100 means all."""

    protocol: engine.Protocol
    value: Decimal
    """In percent of the best possible, over all the runs."""
    worst_value: Decimal
    filled: Spread
    waves: Spread
    days: Spread
    in_time: Decimal


@dataclass(frozen=True)
class Comparison:
    runs: int
    summaries: list[Summary]
    too_slow: list[engine.Protocol]
    """Left out, since a single run of them would take minutes at this size."""
    out_of_reach: list[engine.Protocol]
    """Those to which the run cannot switch."""
    out_of_date: bool


def forecast_of(user: User, campaign: Campaign) -> Forecast | None:
    require_whole_sight(user, campaign)
    return Forecast.objects.select_related("campaign").filter(campaign=campaign).first()


def hindrance(campaign: Campaign) -> ValidationError | None:
    """Why no forecast can be made now."""
    if run := run_of(campaign):
        message = _("The run is closed, so there is nothing to forecast.")
        return ValidationError(message, code="closed") if run.is_closed else None
    if not (campaign.grants and pairs_in_play(campaign).exists()):
        message = _("A forecast needs grants, and students who have ranked topics.")
        return ValidationError(message, code="empty")
    if count_unvalued(campaign):
        return ValidationError(_("A forecast needs a value for every pair."), code="unvalued")
    return None


def basis_of(campaign: Campaign) -> str:
    """Changes whenever what a forecast starts from may have changed."""
    run = run_of(campaign)
    return f"step-{run.steps}" if run else f"entry-{last_change(campaign)}"


def compare(forecast: Forecast) -> Comparison:
    """Of a forecast that is done."""
    campaign = forecast.campaign
    prospects = [engine.Prospect.from_json(data) for data in forecast.prospects]
    return Comparison(
        runs=max(len(prospect.values) for prospect in prospects),
        summaries=[_summary(p, forecast) for p in prospects if p.values],
        too_slow=[p.protocol for p in prospects if p.available and not p.values],
        out_of_reach=[p.protocol for p in prospects if not p.available],
        out_of_date=forecast.basis != basis_of(campaign),
    )


def _summary(prospect: engine.Prospect, forecast: Forecast) -> Summary:
    values, best, waves = prospect.values, prospect.best_possible, prospect.waves
    campaign, wave = forecast.campaign, forecast.wave_days
    start = timezone.localdate(forecast.asked_at, campaign.zone)
    earliest = timezone.localdate(campaign.earliest_deadline or forecast.asked_at, campaign.zone)
    first_wave = max(wave, (earliest - start).days)
    days = [first_wave + (count - 1) * wave if count else 0 for count in waves]
    return Summary(
        protocol=prospect.protocol,
        value=_percent(sum(values), sum(best)),
        worst_value=min(map(_percent, values, best)),
        filled=_spread(prospect.filled),
        waves=_spread(waves),
        days=_spread(days),
        in_time=_percent(sum(d <= (forecast.end_by - start).days for d in days), len(days)),
    )


def _percent(part: int, whole: int) -> Decimal:
    return Decimal(1000 * part // whole if whole else 1000) / 10


def _spread(counts: Sequence[int]) -> Spread:
    ordered, tail = sorted(counts), len(counts) // 10
    return Spread(round(fmean(counts), 1), ordered[tail], ordered[-1 - tail])
