from collections.abc import Callable
from contextlib import suppress
from functools import partial

from django.conf import settings
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.text import slugify
from django.utils.translation import gettext as _
from django_htmx.http import HttpResponseClientRefresh

from grants.accounts.access import Request
from grants.campaigns.access import JURY, for_roles, is_chair
from grants.campaigns.models import Campaign, Role
from grants.site.http import download, page_of
from jury.letters.doubts import doubts_of
from jury.letters.models import Letter
from jury.results import documents, explanations, exports, printouts, selectors, services
from jury.results.forms import CloseForm
from jury.results.printouts import Kind
from protocols.labels import PROTOCOLS, guarantee_words
from students.access import for_student
from students.models import Student

REFRESH_SECONDS = "3"


@for_roles(*JURY)
def home(request: Request, campaign: Campaign) -> HttpResponse:
    if not campaign.launched_at:
        return render(request, "results/not_launched.html", {"campaign": campaign})
    if request.method == "POST":
        return _close(request, campaign)
    result = selectors.result_of(request.user, campaign)
    run = result.run
    context = {
        "campaign": campaign,
        "run": run,
        "result": result,
        "page": page_of(request, result.awards),
        "protocol": PROTOCOLS[run.protocol],
        "guarantee": guarantee_words(run.protocol, result.guarantee),
        "open_offers": run.offers.open().count(),
        "drafts": run.offers.drafts().count(),
        "to_pass_on": selectors.mails_to_pass_on(campaign),
        "minutes_lack_values": run.is_closed and not selectors.signers_see_values(campaign),
    }
    if is_chair(request.user, campaign):
        context["doubts"] = doubts_of(Letter.of(campaign))
    response = render(request, "results/home.html", context)
    if run.is_closed and result.finding is None:
        response["Refresh"] = REFRESH_SECONDS
    return response


def _close(request: Request, campaign: Campaign) -> HttpResponse:
    form = CloseForm(request.POST)
    seen_steps = form.cleaned_data["seen_steps"] if form.is_valid() else -1  # so, out of date
    try:
        services.close(request.user, campaign, seen_steps=seen_steps)
    except ValidationError as refusal:
        messages.error(request, " ".join(refusal.messages))
    else:
        told = _("The run is closed, and each student is told the outcome.")
        messages.success(request, told if settings.SENDS_MAIL else _("The run is closed."))
    return redirect("results:home", campaign.pk)


@for_roles(*JURY)
def why(request: Request, campaign: Campaign) -> HttpResponse:
    if not campaign.launched_at:
        return render(request, "results/not_launched.html", {"campaign": campaign})
    known = explanations.why_of(request.user, campaign)
    if known is None:
        response = render(request, "results/why.html", {"campaign": campaign})
        response["Refresh"] = REFRESH_SECONDS
        return response
    filters = {"search": request.GET.get("q", ""), "reason": request.GET.get("reason", "")}
    page = page_of(request, explanations.find(campaign, known, **filters))
    students = campaign.students.select_related("user").in_bulk(list(page))
    rows = [
        (students[pk], text) for pk, text in explanations.told(campaign, known, list(page)).items()
    ]
    context = {"campaign": campaign, "why": known, "page": page, "rows": rows, **filters}
    context["unused"] = explanations.unused_told(campaign, known)
    return render(request, "results/why.html", context)


@for_roles(Role.CHAIR)
def export(request: Request, campaign: Campaign, extension: str) -> HttpResponse:
    if extension not in exports.WRITERS:
        raise Http404
    make = partial(exports.matching_file, request.user, campaign, extension)
    return _file(request, campaign, make, f"matching.{extension}")


@for_roles(*JURY)
def record(request: Request, campaign: Campaign) -> HttpResponse:
    make = partial(exports.record_file, request.user, campaign)
    return _file(request, campaign, make, "record.json")


@for_roles(*JURY)
def minutes(request: Request, campaign: Campaign) -> HttpResponse:
    return _printout(request, campaign, Kind.MINUTES)


@for_roles(Role.CHAIR)
def letters(request: Request, campaign: Campaign) -> HttpResponse:
    return _printout(request, campaign, Kind.LETTERS)


def _printout(request: Request, campaign: Campaign, kind: Kind) -> HttpResponse:
    def ask() -> None:
        with suppress(ValidationError):  # the run has just changed, which the next page says
            printouts.ask(request.user, campaign, kind)

    try:
        content = printouts.file_of(request.user, campaign, kind)
    except ValidationError as refusal:
        return _refused(request, campaign, refusal)
    if content is None:
        transaction.on_commit(ask)  # pages read in a transaction that cannot write
        return redirect(f"results:{kind}-progress", campaign.pk)
    return _named(campaign, content, printouts.FILE_NAMES[kind])


@for_roles(*JURY)
def progress(request: Request, campaign: Campaign, kind: Kind) -> HttpResponse:
    try:
        progress = printouts.progress_of(request.user, campaign, kind)
    except ValidationError as refusal:
        if "HX-Request" in request.headers:
            return HttpResponseClientRefresh()
        return _refused(request, campaign, refusal)
    if "HX-Request" in request.headers and progress.state is not printouts.State.WORKING:
        return HttpResponseClientRefresh()
    context = {
        "campaign": campaign,
        "title": _("Minutes of the jury") if kind == Kind.MINUTES else _("All award letters"),
        "progress": progress,
        "address": reverse(f"results:{kind}", args=[campaign.pk]),
    }
    return render(request, "results/printout.html", context)


@for_roles(Role.CHAIR)
def student_letter(request: Request, campaign: Campaign, student_id: int) -> HttpResponse:
    student = get_object_or_404(campaign.students, pk=student_id)
    make = partial(documents.award_letter, request.user, student)
    return _file(request, campaign, make, f"award-{slugify(str(student))[:60] or student.pk}.pdf")


@for_student
def letter(request: Request, student: Student) -> HttpResponse:
    make = partial(documents.award_letter, request.user, student)
    return _file(request, student.campaign, make, "award.pdf", back="answers:status")


def _file(
    request: Request,
    campaign: Campaign,
    make: Callable[[], bytes],
    name: str,
    back: str = "results:home",
) -> HttpResponse:
    try:
        return _named(campaign, make(), name)
    except ValidationError as refusal:
        return _refused(request, campaign, refusal, back)


def _named(campaign: Campaign, content: bytes, name: str) -> HttpResponse:
    return download(content, f"{slugify(campaign.name)[:60] or 'campaign'}-{name}")


def _refused(
    request: Request, campaign: Campaign, refusal: ValidationError, back: str = "results:home"
) -> HttpResponse:
    messages.error(request, " ".join(refusal.messages))
    return redirect(back, campaign.pk)
