"""Working out forecasts. It takes no lock, and writes only its own row, a statement at a time."""

from datetime import timedelta
from time import monotonic

from django.core.exceptions import ValidationError
from django.db.models import F
from django.utils import timezone
from django.utils.translation import gettext as _

from grants.campaigns.models import Campaign
from grants.site.background import enqueue
from grants.site.celery import app
from jury.dashboard.forecast.selectors import basis_of
from jury.dashboard.forecast.trials import Trial, merged, trials
from jury.dashboard.launch import competition_of
from jury.dashboard.models import Forecast, ForecastQuerySet
from protocols import engine, history, launching
from protocols.access import run_of

RUNS = 200
SECONDS = 60  # no further run is begun after this
MOST_TRIES = 3
LEASE = timedelta(minutes=3)  # longer than one run of the largest campaign


@app.task
def forecast(campaign_id: int) -> None:
    asked = Forecast.objects.owed().select_related("campaign").filter(pk=campaign_id).first()
    if asked is None:
        return
    # The chair may ask again meanwhile, and then this work no longer counts.
    row = Forecast.objects.unfinished().filter(pk=asked.pk, asked_at=asked.asked_at)
    if not row.owed().update(tries=F("tries") + 1, leased_until=timezone.now() + LEASE):
        return
    basis = basis_of(asked.campaign)  # first, so that it is never newer than the state
    state = _state_of(asked.campaign) if asked.tries < MOST_TRIES else None
    if state is None:
        row.update(status=Forecast.Status.FAILED)
        return
    prospects = [prospect.to_json() for prospect in merged(_play(asked, state, row))]
    row.update(status=Forecast.Status.DONE, percent=100, basis=basis, prospects=prospects)


def sweep() -> None:
    for campaign_id in Forecast.objects.owed().values_list("pk", flat=True):
        enqueue(forecast, campaign_id)


def waiting() -> dict[str, int]:
    """For the admin's status page."""
    return {_("Forecasts to work out"): Forecast.objects.unfinished().count()}


def _state_of(campaign: Campaign) -> engine.State | None:
    if run := run_of(campaign):
        return history.state_of(run)
    try:
        competition = competition_of(campaign)
        return launching.first_state(campaign, competition, engine.default_protocol(competition))
    except (ValidationError, engine.Refused):
        return None  # a pair was added or lost its value since the chair asked


def _play(asked: Forecast, state: engine.State, row: ForecastQuerySet) -> list[Trial]:
    played: list[Trial] = []
    started = told = monotonic()
    chances = {name: getattr(asked, name) / 100 for name in ("leave", "raise_bar", "in_advance")}
    for trial in trials(state, seed=asked.campaign.draw_seed, **chances):
        played.append(trial)
        now = monotonic()
        share = max(len(played) / RUNS, (now - started) / SECONDS)
        if share >= 1:
            break
        if now - told > 1:
            told = now
            if not row.update(percent=int(100 * share), leased_until=timezone.now() + LEASE):
                break
    return played
