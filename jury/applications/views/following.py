"""The jury's pages about one application."""

from datetime import datetime, timedelta
from functools import partial

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from grants.accounts.access import Request
from grants.campaigns.access import JURY, for_roles, saves_under_lock
from grants.campaigns.models import Campaign, Role
from grants.site.forms import confirmation_page, form_page, posted, submitted
from grants.site.templatetags import moment
from jury.applications import following
from jury.applications.dossier import readable_letters
from jury.applications.forms import MoreTimeForm, RecallForm
from students.documents import pdf_name
from students.documents.serving import pdf_response
from students.documents.slots import Slot, find_slot
from students.funding.models import Group
from students.funding.services import change_members
from students.models import Student


@for_roles(*JURY)
def letter(request: Request, campaign: Campaign, referee_id: int) -> HttpResponse:
    found = get_object_or_404(readable_letters(request.user, campaign), referee__pk=referee_id)
    return pdf_response(request, bytes(found.content), pdf_name(found.referee.name))


@for_roles(Role.CHAIR)
def recall(request: Request, campaign: Campaign, student_id: int, slot: str) -> HttpResponse:
    found = _slot(campaign, student_id, slot)
    student = found.student
    initial = {"until": _in_a_week(student)}
    form = RecallForm(posted(request), initial=vars(found.recall) if found.recall else initial)
    if submitted(form, partial(following.recall_document, request.user, student, slot)):
        messages.success(request, _("The student is told by mail."))
        return redirect(_page(student))
    return form_page(
        request,
        form,
        title=_("Ask %(name)s for a document") % {"name": student},
        intro=_("%(document)s. The application is incomplete until a new file comes.")
        % {"document": found},
        button=_("Ask for it"),
        back=_page(student),
    )


@for_roles(Role.CHAIR)
def cancel_recall(request: Request, campaign: Campaign, student_id: int, slot: str) -> HttpResponse:
    found = _slot(campaign, student_id, slot)
    return confirmation_page(
        request,
        partial(following.cancel_recall, request.user, found.student, slot),
        title=_("Stop asking for “%(name)s”?") % {"name": found},
        intro=_("The student is told by mail."),
        button=_("Stop asking for it"),
        back=_page(found.student),
    )


@for_roles(Role.CHAIR)
@saves_under_lock
def more_time(request: Request, campaign: Campaign, student_id: int) -> HttpResponse:
    student = get_object_or_404(campaign.students, pk=student_id)
    if not campaign.applications_close:
        raise Http404
    form = MoreTimeForm(posted(request), initial={"until": student.more_time_until})
    form.fields["until"].required = not student.more_time_until
    if submitted(form, partial(following.allow_more_time, request.user, student)):
        messages.success(request, _("Saved."))
        return redirect(_page(student))
    intro = _(
        "The deadline for everyone else is %(date)s. This student is told by mail, and can change "
        "their whole application until their own."
    )
    return form_page(
        request,
        form,
        title=_("Allow %(name)s more time") % {"name": student},
        intro=intro % {"date": moment(campaign.applications_close, campaign.time_zone)},
        button=_("Save and tell the student"),
        back=_page(student),
    )


@for_roles(Role.CHAIR)
def correct_group(
    request: Request, campaign: Campaign, student_id: int, group_id: int
) -> HttpResponse:
    student = get_object_or_404(campaign.students, pk=student_id)
    group = get_object_or_404(campaign.groups, kind=Group.Kind.STUDENTS, pk=group_id)
    if "out" in request.GET:
        title, change = _("Take %(name)s out of “%(group)s”?"), "remove"
    else:
        title, change = _("Put %(name)s into “%(group)s”?"), "add"
    return confirmation_page(
        request,
        partial(change_members, request.user, group, **{change: [student.pk]}),
        title=title % {"name": student, "group": group},
        intro=_("Their answer stays as they gave it. A later answer does not undo your decision."),
        button=_("Correct the group"),
        back=_page(student),
    )


def _slot(campaign: Campaign, student_id: int, key: str) -> Slot:
    if not (slot := find_slot(get_object_or_404(campaign.students, pk=student_id), key)):
        raise Http404
    return slot


def _in_a_week(student: Student) -> datetime:
    week = (timezone.localtime() + timedelta(days=7)).replace(hour=23, minute=59, second=0)
    return max(week, student.deadline or week)


def _page(student: Student) -> str:
    return reverse("preparation:student", args=[student.campaign_id, student.pk])
