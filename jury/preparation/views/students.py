from collections import Counter
from functools import partial

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from grants.accounts.access import Request
from grants.campaigns.access import JURY, for_roles, is_chair, saves_under_lock
from grants.campaigns.models import Campaign
from grants.site.forms import confirmation_page, form_page, posted, submitted
from grants.site.http import page_of
from jury.applications.dossier import memberships_of
from jury.doubles.selectors import likely_doubles
from jury.preparation import selectors, services
from jury.preparation.forms import StudentForm
from jury.preparation.progress import filters_of
from jury.preparation.services.common import is_for_chair
from jury.preparation.views.guards import before_launch
from jury.scoring.recusal import sight_of
from students.accounts import holder_of
from students.choosing import Choice, ticking_page
from students.funding.selectors import discretion_of
from students.models import Student
from students.progress import State, states_of


@for_roles(*JURY)
def students(request: Request, campaign: Campaign) -> HttpResponse:
    states = states_of(campaign) if campaign.applications_open else {}
    query, show = request.GET.get("q", ""), request.GET.get("show", "")
    page = page_of(request, selectors.students_of(campaign, query, show, states))
    for student in page:
        vars(student).update(state=states.get(student.pk))
    counts = Counter(states.values())
    context = {
        "campaign": campaign,
        "page": page,
        "states": [(state, counts[state]) for state in State if campaign.applications_open],
        "filters": [(show, label) for show, (label, _rows) in filters_of(campaign).items()],
        "doubles": is_chair(request.user, campaign) and likely_doubles(campaign),
        "sight": sight_of(request.user, campaign),
    }
    return render(request, "preparation/students.html", context)


@for_roles(*JURY)
def student(request: Request, campaign: Campaign, student_id: int) -> HttpResponse:
    student = get_object_or_404(campaign.students, pk=student_id)
    sight = sight_of(request.user, campaign)
    context = {
        "campaign": campaign,
        "student": student,
        "state": states_of(campaign, [student])[student.pk],
        "memberships": memberships_of(request.user, student),
        "groups": discretion_of(request.user, campaign).groups().filter(students=student),
        "may_recall": True,
        "for_chair": is_for_chair(request.user, student),
        "recused": student.pk in sight.hidden_students,
        "partly_recused": student.candidacies.filter(topic__in=sight.hidden_topics).exists(),
    }
    return render(request, "preparation/student.html", context)


@for_roles(*JURY)
@before_launch
def add(request: Request, campaign: Campaign) -> HttpResponse:
    form, added = StudentForm(posted(request)), []

    def save(**fields: str) -> None:
        added.append(services.save_student(request.user, campaign, None, **fields))

    if submitted(form, save):
        messages.success(request, _("The student is saved."))
        return redirect("preparation:choose", campaign.pk, added[0].pk)
    return form_page(
        request,
        form,
        title=_("Add a student"),
        intro=_("One of the three is enough for now. Their topics come next."),
        button=_("Save and choose topics"),
        back=reverse("preparation:students", args=[campaign.pk]),
    )


@for_roles(*JURY)
@before_launch
@saves_under_lock
def edit(request: Request, campaign: Campaign, student_id: int) -> HttpResponse:
    student = get_object_or_404(campaign.students, pk=student_id)
    initial = {name: getattr(student, name) for name in StudentForm.base_fields}
    form = StudentForm(posted(request), initial=initial)
    if holder_of(student):
        form.mark_address_in_use(by_chair=is_chair(request.user, campaign))
    if submitted(form, partial(services.save_student, request.user, campaign, student)):
        messages.success(request, _("The student is saved."))
        return redirect(_page(student))
    title = _("Edit a student")
    return form_page(request, form, title=title, button=_("Save"), back=_page(student))


@for_roles(*JURY)
@before_launch
def remove(request: Request, campaign: Campaign, student_id: int) -> HttpResponse:
    student = get_object_or_404(campaign.students, pk=student_id)
    return confirmation_page(
        request,
        partial(services.remove_student, request.user, student),
        template="preparation/remove_student.html",
        title=_("Remove the student %(name)s?") % {"name": student},
        student=student,
        button=_("Remove the student"),
        danger=True,
        success=_("The student is removed."),
        back=_page(student),
        then=reverse("preparation:students", args=[campaign.pk]),
    )


@for_roles(*JURY)
@before_launch
def choose(request: Request, campaign: Campaign, student_id: int) -> HttpResponse:
    student = get_object_or_404(campaign.students, pk=student_id)
    rank_url = reverse("preparation:rank", args=[campaign.pk, student.pk])
    return ticking_page(request, student, "preparation/choose.html", rank_url)


@for_roles(*JURY)
@before_launch
@saves_under_lock
def rank(request: Request, campaign: Campaign, student_id: int) -> HttpResponse:
    student = get_object_or_404(campaign.students, pk=student_id)
    choice = Choice.read(request, student)
    form = choice.form(request)
    if submitted(form, partial(services.set_ranking, request.user, student)):
        messages.success(request, _("The ranking is saved."))
        return redirect(_page(student))
    return form_page(
        request, form, "preparation/rank.html", campaign=campaign, student=student, choice=choice
    )


def _page(student: Student) -> str:
    return reverse("preparation:student", args=[student.campaign_id, student.pk])
