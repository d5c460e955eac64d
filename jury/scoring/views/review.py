"""The jurors' work as a whole: progress, disagreements and the table of scores."""

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from grants.accounts.access import Request
from grants.campaigns.access import JURY, for_roles
from grants.campaigns.models import Action, Campaign, Role, Topic
from grants.sheets import write_csv, write_xlsx
from grants.site.http import download, page_of
from jury.scoring.disagreements import describe, gaps, wide_gap
from jury.scoring.export import scores_table
from jury.scoring.progress import scoring_progress, without_juror
from jury.scoring.recusal import panel_of
from jury.scoring.rounds import rounds_of
from students.models import Student

XLSX_ROWS = 2**20
NAMED = 8  # of what each juror has left


@for_roles(Role.CHAIR)
def progress(request: Request, campaign: Campaign) -> HttpResponse:
    rounds, panel = rounds_of(campaign), panel_of(campaign)
    jurors = scoring_progress(request.user, campaign, rounds)
    missing = {
        row.juror.pk: [
            *(("topic", pk) for pk in row.topics),
            *(("student", pk) for pk in row.students),
        ]
        for row in jurors
    }
    one = next((row.juror for row in jurors if str(row.juror.pk) == request.GET.get("juror")), None)
    page = page_of(request, missing[one.pk]) if one else None
    shown = {
        pk: list(page) if page and one and pk == one.pk else some[:NAMED]
        for pk, some in missing.items()
    }
    names = _names(campaign, [each for some in shown.values() for each in some])
    context = {
        "jurors": [
            (row, [names[each] for each in shown[row.juror.pk]], len(missing[row.juror.pk]))
            for row in jurors
            if one in (None, row.juror)
        ],
        "one": one,
        "page": page,
        "stage": rounds[-1].stage if rounds else None,
        "deadline": rounds[-1].deadline if rounds else None,
        "orphans": len(without_juror(rounds[-1], panel)) if rounds else 0,
        "late": sum(not row.complete and row.juror != request.user for row in jurors),
        "reminded": campaign.entries.filter(action=Action.JURORS_REMINDED).first(),
    }
    return render(request, "scoring/progress.html", context)


def _names(campaign: Campaign, wanted: list[tuple[str, int]]) -> dict[tuple[str, int], str]:
    rows: dict[str, QuerySet[Student] | QuerySet[Topic]] = {
        "student": campaign.students.select_related("user"),
        "topic": campaign.topics.all(),
    }
    return {
        (kind, row.pk): str(row)
        for kind, all_of in rows.items()
        for row in all_of.filter(pk__in=[pk for its, pk in wanted if its == kind] or [0])
    }


@for_roles(Role.CHAIR)
def disagreements(request: Request, campaign: Campaign) -> HttpResponse:
    page = page_of(request, gaps(campaign))
    context = {"page": page, "found": describe(campaign, page), "wide": wide_gap(campaign)}
    return render(request, "scoring/disagreements.html", context)


@for_roles(*JURY)
def export(request: Request, campaign: Campaign, kind: str) -> HttpResponse:
    header, rows = scores_table(request.user, campaign)
    if kind == "xlsx" and len(rows) >= XLSX_ROWS:
        messages.error(request, _("A workbook cannot hold so many rows. Download the CSV file."))
        return redirect("scoring:home", campaign.pk)
    write = write_xlsx if kind == "xlsx" else write_csv
    return download(write(header, rows), f"scores.{kind}")
