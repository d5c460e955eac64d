"""The chair's pages for what the call asks for."""

from copy import copy
from functools import partial

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from grants.accounts.access import Request
from grants.campaigns.access import for_roles, saves_under_lock
from grants.campaigns.models import Campaign, Role
from grants.site.forms import confirmation_page, form_page, posted, submitted
from jury.applications import call
from jury.applications.forms import PlacementsForm, QuestionForm, ReferencesForm, RequirementForm
from students.documents.models import Requirement
from students.funding.models import Group
from students.questions.models import Question
from students.questions.selectors import questions_of
from students.referees.models import ReferenceTerms


@for_roles(Role.CHAIR)
def home(request: Request, campaign: Campaign) -> HttpResponse:
    context = {
        "campaign": campaign,
        "requirements": campaign.requirements.all(),
        "questions": questions_of(campaign),
        "terms": ReferenceTerms.of(campaign),
        "has_groups": campaign.groups.filter(kind=Group.Kind.STUDENTS).exists(),
    }
    return render(request, "dossiers/call.html", context)


@for_roles(Role.CHAIR)
@saves_under_lock
def requirement(request: Request, campaign: Campaign, requirement_id: int = 0) -> HttpResponse:
    row = Requirement(campaign=campaign)
    if requirement_id:
        row = get_object_or_404(campaign.requirements, pk=requirement_id)
    form = RequirementForm(posted(request), instance=copy(row))
    if submitted(form, partial(call.save_requirement, request.user, row)):
        return _saved(request, campaign)
    title = _("Edit a document") if requirement_id else _("Ask for a document")
    return form_page(request, form, title=title, **_asking_more(campaign))


@for_roles(Role.CHAIR)
def remove_requirement(request: Request, campaign: Campaign, requirement_id: int) -> HttpResponse:
    row = get_object_or_404(campaign.requirements, pk=requirement_id)
    return confirmation_page(
        request,
        partial(call.remove_requirement, request.user, row),
        title=_("Stop asking for “%(name)s”?") % {"name": row},
        intro=_("What students have attached stays, among their other documents."),
        button=_("Stop asking for it"),
        danger=True,
        back=_home(campaign),
    )


@for_roles(Role.CHAIR)
@saves_under_lock
def question(request: Request, campaign: Campaign, question_id: int = 0) -> HttpResponse:
    row = Question(campaign=campaign)
    if question_id:
        row = get_object_or_404(campaign.questions, pk=question_id)
    form = QuestionForm(posted(request), instance=copy(row))
    if submitted(form, partial(call.save_question, request.user, row)):
        return _saved(request, campaign)
    title = _("Edit a question") if question_id else _("Add a question")
    return form_page(request, form, title=title, **_asking_more(campaign))


@for_roles(Role.CHAIR)
def remove_question(request: Request, campaign: Campaign, question_id: int) -> HttpResponse:
    row = get_object_or_404(campaign.questions, pk=question_id)
    count = row.answers.count()
    intro = ngettext(
        "%(count)s answer will be deleted. Nobody leaves a group.",
        "%(count)s answers will be deleted. Nobody leaves a group.",
        count,
    )
    return confirmation_page(
        request,
        partial(call.remove_question, request.user, row),
        title=_("Stop asking “%(text)s”?") % {"text": row},
        intro=intro % {"count": count} if count else _("Nobody has answered it."),
        button=_("Remove the question"),
        danger=True,
        back=_home(campaign),
    )


@for_roles(Role.CHAIR)
@saves_under_lock
def placements(request: Request, campaign: Campaign, question_id: int) -> HttpResponse:
    row = get_object_or_404(campaign.questions, pk=question_id)
    if not row.options:
        raise Http404
    form = PlacementsForm(posted(request), row)
    if submitted(form, partial(call.set_placements, request.user, row)):
        return _saved(request, campaign)
    intro = _(
        "An answer puts the student into a group of the funding rules, also if it was given "
        "already. You can correct this on each student’s page. While any of these groups is hidden "
        "from jurors and supervisors, so are all answers to this question."
    )
    back = _home(campaign)
    return form_page(request, form, title=row.text, intro=intro, button=_("Save"), back=back)


@for_roles(Role.CHAIR)
@saves_under_lock
def references(request: Request, campaign: Campaign) -> HttpResponse:
    form = ReferencesForm(posted(request), instance=ReferenceTerms.of(campaign))
    if submitted(form, partial(call.set_references, request.user, campaign)):
        return _saved(request, campaign)
    return form_page(request, form, title=_("Letters of reference"), **_asking_more(campaign))


def _asking_more(campaign: Campaign) -> dict[str, str]:
    page = {"button": _("Save"), "back": _home(campaign)}
    if campaign.students.exclude(applied_at=None).exists():
        page["intro"] = _(
            "Students have applied. Any whose application this makes incomplete gets a mail."
        )
    return page


def _saved(request: Request, campaign: Campaign) -> HttpResponse:
    messages.success(request, _("Saved."))
    return redirect(_home(campaign))


def _home(campaign: Campaign) -> str:
    return reverse("dossiers:call", args=[campaign.pk])
