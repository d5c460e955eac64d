from functools import partial

from django.contrib import messages
from django.forms import model_to_dict
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from grants.accounts.access import Request
from grants.campaigns.access import for_roles, saves_under_lock
from grants.campaigns.models import Campaign, Role
from grants.site.forms import confirmation_page, form_page, posted, submitted
from grants.site.http import page_of
from grants.site.templatetags import decimals_for
from jury.notices.selectors import untold
from jury.scoring.forms import ReasonForm, SearchForm, TellingForm
from jury.scoring.progress import scores_missing
from jury.scoring.rounds import Round
from jury.scoring.search import students_like
from jury.stages import services
from jury.stages.forms import ClosingForm, StageForm
from jury.stages.launching import unsettled
from jury.stages.lists import StageList
from jury.stages.marks import tallies_of
from jury.stages.rows import places_in, rows_of
from jury.stages.summary import summary_of
from students.selection.models import Stage
from students.selection.selectors import waits_for

DECISIONS = {"add": True, "remove": False, "undo": None}


@for_roles(Role.CHAIR)
def home(request: Request, campaign: Campaign) -> HttpResponse:
    stages = list(campaign.stages.prefetch_related("criteria"))
    context = {
        "stages": stages,
        "present": next((stage for stage in stages if not stage.closed_at), None),
        "unsettled": unsettled(campaign),
        "weightless": stages and not any(stage.weight for stage in stages),
        "untold": untold(campaign).count(),
    }
    return render(request, "stages/home.html", context)


@for_roles(Role.CHAIR)
@saves_under_lock
def edit(request: Request, campaign: Campaign, stage_id: int | None = None) -> HttpResponse:
    stage = None if stage_id is None else get_object_or_404(campaign.stages, pk=stage_id)
    back = reverse("stages:home", args=[campaign.pk])
    form = StageForm(posted(request), initial=model_to_dict(stage) if stage else None)
    if submitted(form, partial(services.save_stage, request.user, campaign, stage)):
        messages.success(request, _("The stage is saved."))
        return redirect(back)
    title = _("Change a stage") if stage else _("Add a stage")
    return form_page(request, form, title=title, button=_("Save the stage"), back=back)


@for_roles(Role.CHAIR)
def remove(request: Request, campaign: Campaign, stage_id: int) -> HttpResponse:
    stage = get_object_or_404(campaign.stages, pk=stage_id)
    if campaign.stages.count() == 1:
        intro = _("The campaign is then scored without stages. No criterion or score is lost.")
    else:
        intro = _("Its assignments, comments and changes by hand are removed with it.")
    return confirmation_page(
        request,
        partial(services.remove_stage, request.user, stage),
        title=_("Remove the stage “%(name)s”?") % {"name": stage},
        intro=intro,
        button=_("Remove the stage"),
        danger=True,
        success=_("The stage is removed."),
        back=reverse("stages:home", args=[campaign.pk]),
    )


@for_roles(Role.CHAIR)
def stage(request: Request, campaign: Campaign, stage_id: int) -> HttpResponse:
    listed = _listed(campaign, stage_id)
    text, show = SearchForm(request.GET).text, request.GET.get("show", "")
    places = places_in(listed)
    if text:
        found = set(students_like(campaign, text).values_list("pk", flat=True))
        places = [place for place in places if place[1] in found]
    if show in ("unmarked", "pending"):
        wanted = set(listed.unmarked if show == "unmarked" else listed.pending)
        places = [place for place in places if place[1] in wanted]
    page = page_of(request, places)
    rows = rows_of(listed, page)
    context = {
        **summary_of(listed),
        "awaits": waits_for(listed.stage),
        "page": page,
        "rows": rows,
        "decimals": decimals_for([listed.stage.pass_mark, *(row.mark for row in rows)]),
        "text": text,
        "show": show,
        "untold": untold(campaign).count() if listed.stage.closed_at else 0,
    }
    return render(request, "stages/stage.html", context)


@for_roles(Role.CHAIR)
@saves_under_lock
def close(request: Request, campaign: Campaign, stage_id: int) -> HttpResponse:
    listed = _listed(campaign, stage_id)
    stage, back = listed.stage, _page(listed.stage)
    if stage.closed_at and not listed.pending:
        return redirect(back)
    missing = scores_missing(request.user, campaign, [Round(campaign, stage)])
    form = ClosingForm(posted(request), scores_missing=missing)
    form.basis = sorted(listed.topics_through().items())
    if submitted(form, lambda **_ticks: services.close_stage(request.user, stage)):
        messages.success(request, _("The stage is closed."))
        return redirect(back)
    problem = services.hindrance(stage) or (
        listed.unmarked and services.unmarked(len(listed.unmarked))
    )
    return form_page(
        request, form, "stages/close.html", problem=problem, back=back, **summary_of(listed)
    )


@for_roles(Role.CHAIR)
def decide(
    request: Request, campaign: Campaign, stage_id: int, student_id: int, decision: str
) -> HttpResponse:
    stage = get_object_or_404(campaign.stages, pk=stage_id)
    student = get_object_or_404(campaign.students, pk=student_id)
    if decision not in DECISIONS:
        raise Http404
    form = (TellingForm if decision == "remove" else ReasonForm)(posted(request))
    if submitted(
        form,
        partial(services.amend_list, request.user, stage, student, through=DECISIONS[decision]),
    ):
        messages.success(request, _("The list is saved."))
        return redirect(_page(stage))
    title, intro, button = _wording(
        decision, closed=stage.passages.filter(student=student).exists()
    )
    title %= {"student": student, "stage": stage}
    return form_page(request, form, title=title, intro=intro, button=button, back=_page(stage))


def _wording(decision: str, *, closed: bool) -> tuple[str, str, str]:
    if decision == "remove":
        intro = _("They need no more scores. Nobody else takes their place on the list.")
        return (
            _("Take %(student)s off the list of “%(stage)s”?"),
            intro,
            _("Take them off the list"),
        )
    if decision == "undo":
        intro = _("Their mark then decides, as for everyone else.")
        return _("Undo your decision on %(student)s?"), intro, _("Undo the decision")
    if closed:
        intro = _(
            "They are back in, and can be scored in the stages that follow. If they were told "
            "that they are out, they get a mail at once."
        )
        return _("Call up %(student)s?"), intro, _("Call them up")
    intro = _("They go through whatever their rank, on the topics where they reach any pass mark.")
    return _("Put %(student)s on the list of “%(stage)s”?"), intro, _("Put them on the list")


def _listed(campaign: Campaign, stage_id: int) -> StageList:
    stage = get_object_or_404(campaign.stages, pk=stage_id)
    return StageList(stage, tallies_of(campaign, stage))


def _page(stage: Stage) -> str:
    return reverse("stages:stage", args=[stage.campaign_id, stage.pk])
