from functools import partial

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _

from grants.accounts.access import Request
from grants.site.forms import form_page, posted, submitted
from grants.site.http import download, page_of
from students.access import for_student
from students.interviews import booking, calendars
from students.interviews.forms import SlotForm
from students.interviews.openings import Openings
from students.interviews.selectors import interviews_of, may_choose
from students.models import Student

SLOTS_A_PAGE = 100


@for_student
def own(request: Request, student: Student, stage_id: int) -> HttpResponse:
    interview = get_object_or_404(interviews_of(student), stage__pk=stage_id)
    stage, form = interview.stage, SlotForm(posted(request))
    if submitted(form, partial(booking.choose_slot, request.user, student, stage)):
        messages.success(request, _("Your interview is booked. We are mailing you the details."))
        return redirect(request.path)
    choosing = may_choose(interview)
    slots = list(Openings(stage, [student]).open_to(student)) if choosing else []
    return form_page(
        request,
        form,
        "interviews/own.html",
        campaign=student.campaign,
        interview=interview,
        choosing=choosing,
        page=page_of(request, slots, SLOTS_A_PAGE),
    )


@for_student
def calendar(request: Request, student: Student, stage_id: int) -> HttpResponse:
    interview = get_object_or_404(interviews_of(student), stage__pk=stage_id)
    if interview.slot is None:
        raise Http404
    event = calendars.Event(interview, interview.slot)
    return download(calendars.for_student(student.campaign, event), calendars.FILENAME)
