from django.http import HttpResponse
from django.shortcuts import redirect, render

from grants.accounts.access import Request
from grants.campaigns.access import JURY, for_roles
from grants.campaigns.models import Campaign
from grants.site.http import page_of
from grants.site.templatetags import decimals_for
from jury.meeting.ranking import Ranking
from jury.scoring.forms import SearchForm
from jury.scoring.search import students_like
from jury.scoring.values import by_criteria
from students.selection.models import Stage


@for_roles(*JURY)
def home(request: Request, campaign: Campaign) -> HttpResponse:
    if not by_criteria(campaign):
        return redirect("scoring:home", campaign.pk)
    ranking = Ranking(request.user, campaign, _stage(request, campaign))
    places, text = ranking.places(), SearchForm(request.GET).text
    if text:
        found = set(students_like(campaign, text).values_list("pk", flat=True))
        places = [place for place in places if place[1] in found]
    page = page_of(request, places)
    candidates = ranking.candidates(page)
    context = {
        "ranking": ranking,
        "stage": ranking.stage,
        "page": page,
        "text": text,
        "candidates": candidates,
        "decimals": decimals_for(candidate.figure for candidate in candidates),
        "leanings": ranking.leanings(),
    }
    return render(request, "meeting/home.html", context)


def _stage(request: Request, campaign: Campaign) -> Stage | None:
    """The one asked for; unasked, the one under way, unless it is the last and gives values."""
    stages = list(campaign.stages.all())
    if "stage" in request.GET:
        return next((stage for stage in stages if str(stage.pk) == request.GET["stage"]), None)
    return next((stage for stage in stages[:-1] if not stage.closed_at), None)
