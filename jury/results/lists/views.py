from typing import NamedTuple

from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils.text import slugify

from grants.accounts.access import Request
from grants.campaigns.access import JURY, for_roles
from grants.campaigns.models import Campaign, Role
from grants.site.http import download, page_of
from jury.results.lists import selectors
from jury.scoring.recusal import sight_of
from students.funding.models import Fund
from students.selectors import find_students

ROWS_A_PAGE = 100


class Section(NamedTuple):
    is_main: bool
    fund: Fund | None
    rows: list[selectors.Row]


@for_roles(*JURY)
def lists(request: Request, campaign: Campaign) -> HttpResponse:
    if not campaign.launched_at:
        return render(request, "results/not_launched.html", {"campaign": campaign})
    if not sight_of(request.user, campaign).whole:
        return render(request, "results/lists.html", {"campaign": campaign})
    found, search = selectors.seen_by(request.user, campaign), request.GET.get("q", "")
    parts = [(None, found.main), *found.reserves]
    places = [(n, p) for n, (fund, ids) in enumerate(parts) for p in selectors.numbered(ids, fund)]
    if search:
        named = find_students(campaign.students.all(), search)
        wanted = set(named.values_list("pk", flat=True))
        places = [(n, place) for n, place in places if place.student_id in wanted]
    page = page_of(request, places, ROWS_A_PAGE)
    sections = [Section(n == 0, fund, []) for n, (fund, _ids) in enumerate(parts)]
    for (n, _place), row in zip(
        page, selectors.named(campaign, (p for _n, p in page)), strict=True
    ):
        sections[n].rows.append(row)
    peopled = {n for n, _place in places}
    context = {
        "campaign": campaign,
        "lists": found,
        "search": search,
        "page": page,
        "sections": [
            section
            for n, section in enumerate(sections)
            if section.rows or not (n in peopled or page.has_previous())
        ],
    }
    return render(request, "results/lists.html", context)


@for_roles(Role.CHAIR)
def reserve_file(request: Request, campaign: Campaign, extension: str) -> HttpResponse:
    if extension not in selectors.EXTENSIONS:
        raise Http404
    if not campaign.launched_at:
        return redirect("results:lists", campaign.pk)
    name = f"{slugify(campaign.name)[:60] or 'campaign'}-reserve.{extension}"
    return download(selectors.reserve_file(request.user, campaign, extension), name)
