from collections.abc import Iterator
from itertools import islice

from django.db.models import QuerySet
from django.http import Http404, HttpResponse
from django.utils.translation import gettext as _

from grants.accounts.access import Request
from grants.campaigns.access import JURY, for_roles
from grants.campaigns.models import Campaign, Entry
from grants.sheets import write_csv, write_xlsx
from grants.site.forms import form_page
from grants.site.http import download, page_of
from jury.log.forms import FilterForm
from jury.log.lines import lines_of
from jury.log.selectors import entries_for

WRITERS = {"csv": write_csv, "xlsx": write_xlsx}


@for_roles(*JURY)
def entries(request: Request, campaign: Campaign) -> HttpResponse:
    form = FilterForm(request.GET)
    page = page_of(request, _filtered(request, campaign, form))
    context = {"campaign": campaign, "page": page, "lines": lines_of(campaign, list(page))}
    return form_page(request, form, "log/entries.html", **context)


@for_roles(*JURY)
def export(request: Request, campaign: Campaign, extension: str) -> HttpResponse:
    form = FilterForm(request.GET)
    if extension not in WRITERS or not form.is_valid():
        raise Http404
    header = [_("When"), _("Who"), _("What"), _("Student"), _("Topic")]
    header += [_("Before"), _("After"), _("Reason or note")]
    rows = _rows(campaign, _filtered(request, campaign, form))
    return download(WRITERS[extension](header, rows), f"log.{extension}")


def _filtered(request: Request, campaign: Campaign, form: FilterForm) -> QuerySet[Entry]:
    if not form.is_valid():
        return campaign.entries.none()
    return entries_for(request.user, campaign, **form.cleaned_data)


def _rows(campaign: Campaign, entries: QuerySet[Entry]) -> Iterator[list[str]]:
    oldest_first = entries.order_by("id").iterator()
    while batch := list(islice(oldest_first, 2000)):
        for line in lines_of(campaign, batch):
            before = "; ".join(f"{f.label}: {f.before}" for f in line.facts if f.before)
            after = "; ".join(f"{f.label}: {f.after}" for f in line.facts if f.after)
            when = line.at.isoformat(" ", "seconds")
            yield [when, line.who, line.what, line.student, line.topic, before, after, line.reason]
