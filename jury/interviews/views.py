from functools import partial
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from grants.accounts.access import Request
from grants.campaigns.access import JURY, for_roles, saves_under_lock
from grants.campaigns.models import Campaign, Role
from grants.site.forms import confirmation_page, form_page, posted, submitted
from grants.site.http import download, is_id, page_of
from jury.interviews import selectors, services
from jury.interviews.forms import ReasonForm, RelocationForm, SlotsForm
from jury.interviews.timetable import calendar_of, recused_from
from students.interviews.forms import SlotForm
from students.interviews.models import Slot
from students.interviews.openings import Openings
from students.interviews.views import SLOTS_A_PAGE
from students.selection.models import Stage
from students.selection.selectors import invited, waits_for


@for_roles(Role.CHAIR)
def slots(request: Request, campaign: Campaign, stage_id: int) -> HttpResponse:
    stage = get_object_or_404(campaign.stages, pk=stage_id)
    rows = stage.slots.select_related("panel", "interview__student__user")
    page = page_of(request, rows, SLOTS_A_PAGE)
    booked = [slot.interview.student_id for slot in page if hasattr(slot, "interview")]
    still_in = set(invited(stage).filter(pk__in=booked).values_list("pk", flat=True))
    return _overview(request, stage, "interviews/slots.html", page=page, still_in=still_in)


@for_roles(Role.CHAIR)
def unbooked(request: Request, campaign: Campaign, stage_id: int) -> HttpResponse:
    stage = get_object_or_404(campaign.stages, pk=stage_id)
    waiting = selectors.without_slot(stage).select_related("user").order_by("key", "pk")
    page = page_of(request, waiting)
    students = list(page)
    openings = Openings(stage, students)
    asked = dict(stage.interviews.filter(student__in=students).values_list("student", "asked_at"))
    rows = [(s, asked.get(s.pk), any(openings.open_to(s))) for s in students]
    return _overview(request, stage, "interviews/unbooked.html", page=page, rows=rows)


def _overview(request: Request, stage: Stage, template: str, **context: Any) -> HttpResponse:
    known = {"stage": stage, "awaits": waits_for(stage), "summary": selectors.summary_of(stage)}
    return render(request, template, known | context)


@for_roles(Role.CHAIR)
def offer(request: Request, campaign: Campaign, stage_id: int) -> HttpResponse:
    stage = get_object_or_404(campaign.stages, pk=stage_id)
    last = stage.slots.order_by("pk").last()
    kept = {name: getattr(last, name) for name in ("panel", "room", "link", "minutes") if last}
    form = SlotsForm(posted(request), campaign, kept)

    def add(**fields: Any) -> None:
        count = services.offer_slots(request.user, stage, **fields)
        done = ngettext("%(count)s slot is added.", "%(count)s slots are added.", count)
        messages.success(request, done % {"count": count})

    if submitted(form, add):
        return redirect(_home(stage))
    intro = _("Times are those of %(zone)s.") % {"zone": campaign.time_zone.replace("_", " ")}
    title = _("Offer interview slots")
    return form_page(request, form, title=title, intro=intro, button=title, back=_home(stage))


@for_roles(Role.CHAIR)
def cancel(request: Request, campaign: Campaign, stage_id: int) -> HttpResponse:
    stage = get_object_or_404(campaign.stages, pk=stage_id)
    chosen, form = _chosen(request, stage), ReasonForm(posted(request))
    if not chosen:
        return _none_chosen(request, stage)
    if submitted(form, partial(services.cancel_slots, request.user, stage, [s.pk for s in chosen])):
        messages.success(request, _("The slots are cancelled."))
        return redirect(_home(stage))
    return form_page(
        request,
        form,
        "interviews/chosen.html",
        title=_("Cancel these slots?"),
        intro=_("A student who has booked one is told, and asked to book another."),
        button=_("Cancel the slots"),
        danger=True,
        chosen=chosen,
        home=_home(stage),
    )


@for_roles(Role.CHAIR)
@saves_under_lock
def relocate(request: Request, campaign: Campaign, stage_id: int) -> HttpResponse:
    stage = get_object_or_404(campaign.stages, pk=stage_id)
    chosen = _chosen(request, stage)
    if not chosen:
        return _none_chosen(request, stage)
    form = RelocationForm(posted(request), initial={"room": chosen[0].room, "link": chosen[0].link})
    ids = [slot.pk for slot in chosen]
    if submitted(form, partial(services.relocate_slots, request.user, stage, ids)):
        messages.success(request, _("The place is changed."))
        return redirect(_home(stage))
    return form_page(
        request,
        form,
        "interviews/chosen.html",
        title=_("Change the room or the link"),
        intro=_("A student who has booked one of these slots is told, and so is the panel."),
        button=_("Save"),
        chosen=chosen,
        home=_home(stage),
    )


def _chosen(request: Request, stage: Stage) -> list[Slot]:
    ids = [pk for pk in request.GET.getlist("slot") if is_id(pk)]
    return list(stage.slots.filter(pk__in=ids).select_related("interview__student__user"))


def _none_chosen(request: Request, stage: Stage) -> HttpResponse:
    messages.info(request, _("Tick the slots that you mean first."))
    return redirect(_home(stage))


@for_roles(Role.CHAIR)
def invite(request: Request, campaign: Campaign, stage_id: int) -> HttpResponse:
    stage = get_object_or_404(campaign.stages, pk=stage_id)
    count = selectors.to_invite(stage).count()
    intro = ngettext(
        "%(count)s student will be told that they have reached “%(stage)s”, and asked to book a "
        "slot. This cannot be taken back.",
        "%(count)s students will be told that they have reached “%(stage)s”, and asked to book a "
        "slot. This cannot be taken back.",
        count,
    )
    return confirmation_page(
        request,
        partial(services.invite, request.user, stage),
        back=_home(stage),
        success=_("The invitations are on their way."),
        title=_("Invite the students?"),
        intro=intro % {"count": count, "stage": stage},
        button=_("Send the invitations"),
    )


@for_roles(Role.CHAIR)
def remind(request: Request, campaign: Campaign, stage_id: int) -> HttpResponse:
    stage = get_object_or_404(campaign.stages, pk=stage_id)
    return confirmation_page(
        request,
        partial(services.remind, request.user, stage),
        back=reverse("timetable:unbooked", args=[campaign.pk, stage.pk]),
        success=_("The reminders are on their way."),
        title=_("Remind those who have not booked?"),
        intro=_("Nobody is asked twice within an hour."),
        button=_("Send the reminders"),
    )


@for_roles(Role.CHAIR)
def book(request: Request, campaign: Campaign, stage_id: int, student_id: int) -> HttpResponse:
    stage = get_object_or_404(campaign.stages, pk=stage_id)
    student = get_object_or_404(campaign.students, pk=student_id)
    form = SlotForm(posted(request))
    if submitted(form, partial(services.book_for, request.user, stage, student)):
        if student.email:
            messages.success(request, _("The slot is booked. The student and the panel are told."))
        else:
            messages.warning(
                request, _("The slot is booked. This student has no address: tell them.")
            )
        return redirect(_home(stage))
    free = list(Openings(stage, [student]).open_to(student, any_panel=True))
    return form_page(
        request,
        form,
        "interviews/book.html",
        campaign=campaign,
        stage=stage,
        student=student,
        held=stage.slots.filter(interview__student=student).first(),
        page=page_of(request, free, SLOTS_A_PAGE),
    )


@for_roles(Role.CHAIR)
def unbook(request: Request, campaign: Campaign, stage_id: int, student_id: int) -> HttpResponse:
    stage = get_object_or_404(campaign.stages, pk=stage_id)
    student = get_object_or_404(campaign.students, pk=student_id)
    form = ReasonForm(posted(request))
    if submitted(form, partial(services.cancel_booking, request.user, stage, student)):
        messages.success(request, _("The booking is cancelled."))
        return redirect(_home(stage))
    return form_page(
        request,
        form,
        "interviews/chosen.html",
        title=_("Cancel this booking?"),
        intro=_(
            "The slot stays on offer. The student is told, and asked to book again if they are "
            "still in this stage."
        ),
        button=_("Cancel the booking"),
        danger=True,
        chosen=stage.slots.filter(interview__student=student),
        home=_home(stage),
    )


@for_roles(*JURY)
def timetable(request: Request, campaign: Campaign) -> HttpResponse:
    mine = selectors.timetable_of(request.user, campaign)
    page = page_of(request, mine, SLOTS_A_PAGE)
    context = {
        "page": page,
        "recused": recused_from(request.user, campaign, page),
        "has_bookings": mine.exclude(interview=None).exists(),
        "stages": campaign.stages.all(),
    }
    return render(request, "interviews/timetable.html", context)


@for_roles(*JURY)
def calendar(request: Request, campaign: Campaign) -> HttpResponse:
    return download(calendar_of(request.user, campaign), "interviews.ics")


def _home(stage: Stage) -> str:
    return reverse("timetable:slots", args=[stage.campaign_id, stage.pk])
