from functools import partial

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST

from grants.accounts.access import Request
from grants.campaigns.access import JURY, for_roles
from grants.campaigns.models import Action, Campaign, Role
from grants.site.forms import form_page, posted, submitted
from grants.site.http import page_of
from jury.in_advance.forms import ReasonForm, RecordingForm
from jury.in_advance.selectors import turnout_of
from protocols import standing_answers
from protocols.in_advance import services
from protocols.selectors import still_wanted
from students.selectors import find_students


@for_roles(*JURY)
def answers(request: Request, campaign: Campaign) -> HttpResponse:
    search = request.GET.get("q", "")
    students = standing_answers.without_offer(campaign).select_related("user").order_by("key", "pk")
    page = page_of(request, find_students(students, search))
    given = standing_answers.answers_in(campaign).select_related("student__campaign")
    by_student = given.in_bulk([student.pk for student in page])
    context = {
        "campaign": campaign,
        "hindrance": standing_answers.closed_to_answers(campaign),
        "turnout": turnout_of(campaign),
        "invitation": campaign.entries.filter(action=Action.STANDING_INVITED).first(),
        "search": search,
        "page": page,
        "rows": [(student, by_student.get(student.pk)) for student in page],
    }
    return render(request, "in_advance/answers.html", context)


@require_POST
@for_roles(Role.CHAIR)
def invite(request: Request, campaign: Campaign) -> HttpResponse:
    try:
        count = services.invite(request.user, campaign)
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
    else:
        done = ngettext("%(count)s student is invited.", "%(count)s students are invited.", count)
        messages.success(request, done % {"count": count})
    return redirect("in-advance:answers", campaign.pk)


@for_roles(Role.CHAIR)
def record(request: Request, campaign: Campaign, student_id: int) -> HttpResponse:
    student = get_object_or_404(campaign.students, pk=student_id)
    back = reverse("in-advance:answers", args=[campaign.pk])
    if problem := standing_answers.hindrance(student):
        messages.warning(request, f"{student}: {problem.messages[0]}")
        return redirect(back)
    # Until the launch, the chair can give back what a student dropped by mistake.
    cut = standing_answers.cut_of(student) if campaign.launched_at else None
    wanted = still_wanted(student, cut)
    form = RecordingForm(student, wanted, posted(request))
    form.initial["seen"] = services.mark(student)
    if submitted(form, partial(services.give, request.user, student)):
        messages.success(request, _("The answer is recorded, and the student is sent a receipt."))
        return redirect(back)
    answer = standing_answers.answer_of(student)
    context = {"campaign": campaign, "student": student, "pairs": wanted, "answer": answer}
    return form_page(request, form, "in_advance/record.html", back=back, **context)


@for_roles(Role.CHAIR)
def take_back(request: Request, campaign: Campaign, student_id: int) -> HttpResponse:
    student = get_object_or_404(campaign.students, pk=student_id)
    back = reverse("in-advance:answers", args=[campaign.pk])
    form = ReasonForm(posted(request))
    if submitted(form, partial(services.take_back, request.user, student)):
        messages.success(request, _("If an offer comes, the student is asked for their answer."))
        return redirect(back)
    return form_page(
        request,
        form,
        title=_("%(name)s takes back their acceptance") % {"name": student},
        intro=_("For an answer given by phone or mail. It is marked as recorded by you."),
        button=_("Record it"),
        back=back,
    )
