"""The jurors' work as a whole: progress, disagreements and the table of scores."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from grants.accounts.access import Request
from grants.campaigns.access import JURY, for_roles
from grants.campaigns.models import Campaign, Role
from grants.sheets import write_csv, write_xlsx
from grants.site.http import download, page_of
from jury.scoring.disagreements import describe, gaps, wide_gap
from jury.scoring.export import scores_table
from jury.scoring.progress import scoring_progress

XLSX_ROWS = 2**20


@for_roles(Role.CHAIR)
def progress(request: Request, campaign: Campaign) -> HttpResponse:
    context = {"jurors": scoring_progress(request.user, campaign)}
    return render(request, "scoring/progress.html", context)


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
