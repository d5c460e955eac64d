from functools import partial
from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django_htmx.http import HttpResponseClientRefresh

from grants.accounts.access import Request
from grants.campaigns.access import JURY, for_roles, require
from grants.campaigns.models import Campaign, Role
from grants.operations.models import is_late
from grants.site.forms import form_page, posted, submitted
from jury.dashboard import tasks
from jury.dashboard.forecast.charts import charts_of
from jury.dashboard.forecast.selectors import compare, forecast_of, hindrance
from jury.dashboard.forms import ForecastForm
from jury.dashboard.models import Forecast
from jury.dashboard.services import ask_for_forecast
from jury.in_advance.selectors import turnout_of
from jury.scoring.recusal import sight_of
from protocols.labels import PROTOCOLS


@for_roles(*JURY)
def forecast(request: Request, campaign: Campaign) -> HttpResponse:
    if request.method == "POST":
        require(request.user, campaign, Role.CHAIR)
    if not sight_of(request.user, campaign).whole:
        return render(request, "dashboard/forecast/recused.html", {"campaign": campaign})
    latest = forecast_of(request.user, campaign)
    usual = {
        "in_advance": turnout_of(campaign).percent,
        "wave_days": campaign.answer_days,
        "end_by": timezone.localdate(campaign.offers_end),
    }
    initial = (
        {name: getattr(latest, name) for name in ForecastForm.Meta.fields} if latest else usual
    )
    form = ForecastForm(posted(request), initial=initial)
    if submitted(form, partial(ask_for_forecast, request.user, campaign)):
        return redirect("dashboard:forecast", campaign.pk)
    if latest and latest.status == Forecast.Status.WORKING and not form.is_bound:
        return _progress(request, latest)
    if "HX-Request" in request.headers:  # the progress bar, asking whether the work is done
        return HttpResponseClientRefresh()
    return form_page(
        request,
        form,
        "dashboard/forecast/page.html",
        campaign=campaign,
        forecast=latest,
        hindrance=hindrance(campaign),
        **(_results(latest) if latest and latest.status == Forecast.Status.DONE else {}),
    )


def _progress(request: Request, latest: Forecast) -> HttpResponse:
    context = {"forecast": latest, "late": not latest.tries and is_late(latest.asked_at)}
    return render(request, "dashboard/forecast/progress.html", context)


def _results(latest: Forecast) -> dict[str, Any]:
    comparison = compare(latest)
    return {
        "comparison": comparison,
        "cut_short": comparison.runs < tasks.RUNS,
        "charts": charts_of(comparison.summaries, latest.campaign.grants),
        "rows": [(PROTOCOLS[summary.protocol].name, summary) for summary in comparison.summaries],
        "too_slow": [PROTOCOLS[protocol].name for protocol in comparison.too_slow],
        "out_of_reach": [PROTOCOLS[protocol].name for protocol in comparison.out_of_reach],
    }
