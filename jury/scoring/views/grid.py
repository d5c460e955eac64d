from decimal import Decimal
from typing import Any

from django.contrib import messages
from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST

from grants.accounts.access import Request
from grants.campaigns.access import JURY, for_roles
from grants.campaigns.models import Campaign
from grants.site.http import page_of
from grants.site.templatetags import number
from jury.scoring import grid
from jury.scoring.entry import GridEntry
from jury.scoring.forms import SearchForm
from jury.scoring.queue import may_score, owes_scores
from jury.scoring.recusal import Sight, sight_of
from jury.scoring.values import by_criteria, count_unvalued, pairs_of
from jury.scoring.views.markup import CellMarkup


@for_roles(*JURY)
def home(request: Request, campaign: Campaign) -> HttpResponse:
    entry = GridEntry(request.POST)
    if request.method == "POST" and entry.save(request.user, campaign):
        messages.success(request, _("The values are saved."))
        return redirect(request.get_full_path())

    sight = sight_of(request.user, campaign)
    text, show = SearchForm(request.GET).text, request.GET.get("show", "")
    page = None
    if entry.ids:  # the refused cells must come back, even if the filter no longer finds them
        pairs = pairs_of(campaign).filter(pk__in=entry.ids)
    else:
        pairs = grid.find_pairs(campaign, sight, text, show)
        page = page_of(request, *grid.rows_of(pairs))
        pairs = pairs.filter(student__in=list(page))
    cells = grid.cells_of(campaign, sight, pairs)
    layout = grid.lay_out(cells, as_matrix=not show)
    editable = not (campaign.launched_at or by_criteria(campaign))
    markup = CellMarkup(entry, editable=editable, with_topic=not layout.topics)
    scores = not campaign.launched_at and may_score(request.user, campaign)
    unfinished = scores and owes_scores(request.user, campaign)
    context = {
        "owes_scores": unfinished,
        "grid": layout,
        "rows": [(student, markup.row(row)) for student, row in layout.rows],
        "page": page,
        "text": text,
        "show": show,
        "editable": editable,
        "entry": entry,
        "refused": [(cell, entry.errors[cell.id]) for cell in cells if cell.id in entry.errors],
        "sight": sight,
        "standing": _standing(campaign, sight, unfinished=unfinished),
        "lacks_criteria": by_criteria(campaign) and not campaign.criteria.exists(),
    }
    status = 400 if request.method == "POST" else 200
    return render(request, "scoring/grid.html", context, status=status)


@for_roles(*JURY)
@require_POST
def save_cell(request: Request, campaign: Campaign) -> HttpResponse:
    """The grid's script posts one cell here, with the same two fields as the form."""
    entry = GridEntry(request.POST)
    if len(entry.ids) != 1:
        return JsonResponse({"error": _("Send one value at a time.")}, status=400)
    [pk] = entry.ids
    answer: dict[str, Any]
    if not entry.save(request.user, campaign):
        answer = {"error": entry.refusal or entry.errors[pk]}
        if pk in entry.seen:
            answer |= _stored(entry.seen[pk])
        return JsonResponse(answer, status=400)
    answer = {"standing": _standing(campaign, sight_of(request.user, campaign))}
    if pk in entry.edits:
        answer |= _stored(entry.edits[pk].value)
    return JsonResponse(answer)


def _stored(value: Decimal | None) -> dict[str, str]:
    return {"seen": "" if value is None else f"{value:.4f}", "text": number(value)}


def _standing(campaign: Campaign, sight: Sight, *, unfinished: bool = False) -> str:
    if count := count_unvalued(campaign, sight):
        return ngettext(
            "%(count)s pair has no value yet.", "%(count)s pairs have no value yet.", count
        ) % {"count": count}
    if unfinished:
        return ""  # that every pair has a value would read as "nothing left to do"
    if sight.whole:
        return _("Every eligible pair has a value.")
    return _("Every eligible pair that you may see has a value.")
