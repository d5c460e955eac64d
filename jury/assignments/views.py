from collections import Counter, defaultdict
from functools import partial
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST

from grants.accounts.access import Request
from grants.campaigns.access import for_roles, saves_under_lock
from grants.campaigns.models import Campaign, Role
from grants.site.forms import confirmation_page, form_page, posted, submitted
from grants.site.http import page_of
from jury.assignments import services
from jury.assignments.forms import AssignForm, PanelForm, ShareForm
from jury.assignments.readers import key_of, readers_of
from jury.scoring.forms import SearchForm
from jury.scoring.progress import without_juror
from jury.scoring.recusal import panel_of
from jury.scoring.rounds import Round
from jury.scoring.search import students_like


@for_roles(Role.CHAIR)
def home(request: Request, campaign: Campaign) -> HttpResponse:
    scored, readers = _round(request, campaign), readers_of(campaign)
    students, held = scored.topics_by_student, defaultdict(list)
    for student_id, *ids in scored.assignment_rows:
        if student_id in students and (reader := readers.get(key_of(*ids))):
            held[student_id].append(reader)
    loads = Counter(reader for some in held.values() for reader in some)
    orphans = without_juror(scored, panel_of(campaign))
    text, show = SearchForm(request.GET).text, request.GET.get("show", "")
    wanted = set(orphans) if show == "nobody" else students.keys()
    found = students_like(campaign, text)
    page = page_of(
        request,
        [pk for pk in found.order_by("key", "pk").values_list("pk", flat=True) if pk in wanted],
    )
    named = found.in_bulk(list(page))
    context = {
        "stage": scored.stage,
        "stages": campaign.stages.all(),
        "query": _query(scored),
        "count": len(students),
        "assigned": bool(scored.assignment_rows),
        "loads": [(reader, loads[reader]) for reader in readers.values() if loads[reader]],
        "orphans": len(orphans),
        "panels": campaign.panels.prefetch_related("members__user"),
        "text": text,
        "show": show,
        "page": page,
        "rows": [
            (named[pk], [(r, r.can_score(pk, students[pk])) for r in held[pk]]) for pk in page
        ],
    }
    return render(request, "assignments/home.html", context)


@for_roles(Role.CHAIR)
@saves_under_lock
def student(request: Request, campaign: Campaign, student_id: int) -> HttpResponse:
    scored, found = _round(request, campaign), get_object_or_404(campaign.students, pk=student_id)
    topics = list(scored.pairs.filter(student=found).values_list("topic", flat=True))
    labels = {}
    for key, reader in readers_of(campaign).items():
        if not reader.can_score(found.pk, topics):
            labels[key] = _("%(name)s (recused)") % {"name": reader}
        elif reader.unrecused(found.pk, topics) < len(reader.sights):
            labels[key] = _("%(name)s (partly recused)") % {"name": reader}
        else:
            labels[key] = reader.name
    stored = scored.assignments.filter(student=found).values_list("member", "panel")
    form = AssignForm(
        labels, posted(request), initial={"readers": sorted(key_of(*ids) for ids in stored)}
    )
    if submitted(form, partial(services.assign, request.user, found, scored.stage)):
        messages.success(request, _("The assignment is saved."))
        return redirect(_home(scored))
    first = _("Once one application is assigned, jurors score only what is assigned to them.")
    return form_page(
        request,
        form,
        title=_("Assign %(student)s") % {"student": found},
        intro="" if scored.assignments.exists() else first,
        button=_("Save"),
        back=_home(scored),
    )


@for_roles(Role.CHAIR)
def share(request: Request, campaign: Campaign, among: str) -> HttpResponse:
    scored, to_panels = _round(request, campaign), among == "panels"
    readers = [r for r in readers_of(campaign).values() if bool(r.panel_id) == to_panels]
    initial = {
        "readers": [r.key for r in readers],
        "each": 1 if to_panels else min(2, len(readers)),
    }
    form = ShareForm(readers, posted(request), initial=initial)
    if not scored.assignments.exists():
        del form.fields["afresh"]

    def save(**fields: Any) -> None:
        if short := services.share_out(request.user, campaign, scored.stage, **fields):
            said = ngettext(
                "Because of conflicts, %(count)s application has fewer readers than you asked for.",
                "Because of conflicts, %(count)s applications have fewer readers than you "
                "asked for.",
                short,
            )
            messages.warning(request, said % {"count": short})

    if submitted(form, save):
        messages.success(
            request,
            _("The applications are shared out. To tell the jurors, remind them from Progress."),
        )
        return redirect(_home(scored))
    return form_page(
        request,
        form,
        title=_("Share the applications out evenly"),
        intro=_("Each gets as nearly the same number as conflicts of interest allow."),
        button=_("Share them out"),
        back=_home(scored),
    )


@for_roles(Role.CHAIR)
def clear(request: Request, campaign: Campaign) -> HttpResponse:
    scored = _round(request, campaign)
    return confirmation_page(
        request,
        partial(services.clear_assignments, request.user, campaign, scored.stage),
        title=_("Let everyone score everything?"),
        intro=_("The assignments are removed. No score is lost."),
        button=_("Remove the assignments"),
        success=_("Everyone now scores everything."),
        back=_home(scored),
    )


@for_roles(Role.CHAIR)
@saves_under_lock
def panel(request: Request, campaign: Campaign, panel_id: int | None = None) -> HttpResponse:
    found = None if panel_id is None else get_object_or_404(campaign.panels, pk=panel_id)
    back = reverse("assignments:home", args=[campaign.pk])
    initial = found and {
        "name": found.name,
        "members": sorted(member.pk for member in found.members.all()),
    }
    form = PanelForm(campaign, posted(request), initial=initial)
    if submitted(form, partial(services.save_panel, request.user, campaign, found)):
        messages.success(request, _("The panel is saved."))
        return redirect(back)
    return form_page(
        request,
        form,
        title=_("Change a panel") if found else _("Add a panel"),
        intro=_("All the members of a panel score the applications that are assigned to it."),
        button=_("Save the panel"),
        back=back,
    )


@for_roles(Role.CHAIR)
def remove_panel(request: Request, campaign: Campaign, panel_id: int) -> HttpResponse:
    found = get_object_or_404(campaign.panels, pk=panel_id)
    return confirmation_page(
        request,
        partial(services.remove_panel, request.user, found),
        title=_("Remove the panel “%(name)s”?") % {"name": found},
        intro=_("Each of its members keeps its applications, and their scores."),
        button=_("Remove the panel"),
        danger=True,
        success=_("The panel is removed."),
        back=reverse("assignments:home", args=[campaign.pk]),
    )


@require_POST
@for_roles(Role.CHAIR)
def remind(request: Request, campaign: Campaign) -> HttpResponse:
    try:
        count = services.remind(request.user, campaign)
    except ValidationError as error:
        messages.error(request, error.messages[0])
    else:
        said = ngettext(
            "%(count)s juror is reminded by mail.", "%(count)s jurors are reminded by mail.", count
        )
        messages.success(request, said % {"count": count})
    return redirect("scoring:progress", campaign.pk)


def _round(request: Request, campaign: Campaign) -> Round:
    """The stage that the address names, or else the one under way."""
    stages = list(campaign.stages.all())
    named = [stage for stage in stages if str(stage.pk) == request.GET.get("stage")]
    open_ = [stage for stage in stages if not stage.closed_at]
    return Round(campaign, next(iter(named or open_ or stages[-1:]), None), remembers=True)


def _query(scored: Round) -> str:
    return f"?stage={scored.stage.pk}" if scored.stage else ""


def _home(scored: Round) -> str:
    return reverse("assignments:home", args=[scored.campaign.pk]) + _query(scored)
