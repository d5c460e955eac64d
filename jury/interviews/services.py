"""What the chair does about interviews."""

from collections.abc import Collection, Iterable
from datetime import timedelta
from itertools import islice

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from grants.accounts.models import User
from grants.campaigns.access import locked, preparing, require
from grants.campaigns.audit import log, log_each
from grants.campaigns.models import Action, Role
from grants.mail import outbox
from grants.names import fold
from grants.sheets.text import line
from grants.site.refusals import just_removed
from grants.site.templatetags import moment
from jury.interviews import selectors
from jury.interviews.sittings import Sittings
from students.access import read_again
from students.interviews import booking, mails
from students.interviews.benches import Benches
from students.interviews.calendars import Event
from students.interviews.diary import LONGEST, Span, Spans
from students.interviews.models import Interview, Slot
from students.interviews.openings import free_slots
from students.interviews.selectors import interviews_of, is_over
from students.models import Student
from students.selection.models import Panel, Stage

MOST_AT_ONCE = 500
MOST_SLOTS = 5000
BETWEEN_REMINDERS = timedelta(hours=1)


def offer_slots(
    actor: User, stage: Stage, sittings: Sittings, *, panel: Panel | None, room: str, link: str
) -> int:
    """All of them or none. Returns how many."""
    campaign = stage.campaign
    require(actor, campaign, Role.CHAIR)
    with preparing(campaign):
        read_again(stage)
        if panel:
            read_again(panel)
        slots = [
            Slot(campaign=campaign, stage=stage, panel=panel, starts_at=start, ends_at=end)
            for start, end in islice(sittings.spans(campaign.zone), MOST_AT_ONCE + 1)
        ]
        _check_times(stage, slots)
        _set_place(slots, room, link)
        _refuse_overlap(stage, slots, panels=True)
        Slot.objects.bulk_create(slots)
        after = _facts(stage, slots) | ({"panel": panel.pk} if panel else {})
        log(campaign, actor, Action.SLOTS_OFFERED, after=after)
    return len(slots)


def relocate_slots(
    actor: User, stage: Stage, ids: Collection[int], *, room: str, link: str
) -> None:
    """Those who have booked one, and their panel, get the new place."""
    campaign = stage.campaign
    require(actor, campaign, Role.CHAIR)
    with locked(campaign):
        slots = list(stage.slots.filter(pk__in=ids))
        if not slots:
            raise just_removed()
        before = {slot.pk: (slot.room, slot.link) for slot in slots}
        _set_place(slots, room, link)
        _refuse_overlap(stage, slots, panels=False)
        moved = [slot for slot in slots if before[slot.pk] != (slot.room, slot.link)]
        if not moved:
            return
        Slot.objects.bulk_update(moved, ["room", "link"])
        log(campaign, actor, Action.SLOTS_RELOCATED, after=_facts(stage, moved))
        interviews, benches = _booked(stage, [slot for slot in moved if not slot.has_begun])
        for interview, slot in interviews:
            interview.revision += 1
            interview.save(update_fields=["revision"])
            event, sitting = Event(interview, slot), benches.sitting(slot, interview.student_id)
            outbox.post(mails.to_student(interview, "booked", event, relocated=True))
            outbox.post(mails.to_panel(sitting, event, relocated=True))


def cancel_slots(actor: User, stage: Stage, ids: Collection[int], *, reason: str = "") -> None:
    """A student who had booked one is told, and asked to book another."""
    campaign = stage.campaign
    require(actor, campaign, Role.CHAIR)
    with locked(campaign):
        slots = list(stage.slots.filter(pk__in=ids))
        interviews, benches = _booked(stage, slots)
        for interview, _slot in interviews:
            booking.vacate(actor, interview, benches, rebook=_may_rebook(interview), reason=reason)
        if slots:
            log(campaign, actor, Action.SLOTS_CANCELLED, before=_facts(stage, slots), note=reason)
            stage.slots.filter(pk__in=ids).delete()


def invite(actor: User, stage: Stage) -> int:
    """Tell the stage's students that they are in it, each once. Returns how many."""
    campaign = stage.campaign
    require(actor, campaign, Role.CHAIR)
    with preparing(campaign):
        read_again(stage)
        _require_free_slot(stage)
        students = selectors.to_invite(stage).select_related("user")
        new = Interview.objects.bulk_create(Interview(stage=stage, student=s) for s in students)
        _ask(actor, stage, new, "invited", Action.INTERVIEW_INVITED)
    return len(new)


def remind(actor: User, stage: Stage) -> int:
    """Those who are invited and have no slot, unless they were asked within the hour."""
    campaign = stage.campaign
    require(actor, campaign, Role.CHAIR)
    with preparing(campaign):
        _require_free_slot(stage)
        now = timezone.now()
        due = selectors.to_remind(stage).filter(asked_at__lte=now - BETWEEN_REMINDERS)
        late = list(due.select_related("student__user"))
        if not late:
            problem = _("Everyone without a slot was asked to book less than an hour ago.")
            raise ValidationError(problem, code="too-soon")
        stage.interviews.filter(pk__in=[interview.pk for interview in late]).update(asked_at=now)
        _ask(actor, stage, late, "reminder", Action.INTERVIEW_REMINDED)
    return len(late)


def book_for(actor: User, stage: Stage, student: Student, slot_id: int) -> None:
    """With any panel. The mail that confirms it also invites a student who was not yet."""
    campaign = stage.campaign
    require(actor, campaign, Role.CHAIR)
    with preparing(campaign):
        read_again(stage)
        if not selectors.candidates(stage).filter(pk=student.pk).exists():
            raise ValidationError(_("This student is not in this stage."), code="not-in-stage")
        interview, _new = stage.interviews.get_or_create(student_id=student.pk)
        booking.take(actor, interview, slot_id, by_chair=True)


def cancel_booking(actor: User, stage: Stage, student: Student, *, reason: str = "") -> None:
    """The slot stays on offer. A student who is out of the stage loses their invitation too."""
    campaign = stage.campaign
    require(actor, campaign, Role.CHAIR)
    with locked(campaign):
        interview = stage.interviews.filter(student=student).first()
        if interview is None:
            return
        rebook = _may_rebook(interview)
        booking.vacate(
            actor, interview, Benches(campaign, [student.pk]), rebook=rebook, reason=reason
        )
        if not rebook:
            interview.delete()


def _may_rebook(interview: Interview) -> bool:
    in_stage = selectors.candidates(interview.stage).filter(pk=interview.student_id).exists()
    standing = interviews_of(interview.student).filter(pk=interview.pk).exists()
    return in_stage and standing and not is_over(interview)


def _booked(stage: Stage, slots: list[Slot]) -> tuple[list[tuple[Interview, Slot]], Benches]:
    by_id: dict[int | None, Slot] = {slot.pk: slot for slot in slots}
    interviews = list(
        stage.interviews.filter(slot__in=slots).select_related("student__user", "slot")
    )
    benches = Benches(stage.campaign, [interview.student_id for interview in interviews])
    return [(interview, by_id[interview.slot_id]) for interview in interviews], benches


def _ask(actor: User, stage: Stage, interviews: list[Interview], name: str, action: Action) -> None:
    log_each(stage.campaign, actor, action, {i.student_id: {"stage": stage.pk} for i in interviews})
    outbox.post(mail for i in interviews for mail in mails.to_student(i, name, with_key=True))


def _require_free_slot(stage: Stage) -> None:
    if not free_slots(stage).exists():
        raise ValidationError(_("No slot is free. Offer some first."), code="no-slot")


def _check_times(stage: Stage, slots: list[Slot]) -> None:
    if not slots:
        raise ValidationError(
            {"closes": _("No interview of this length fits between these times.")}
        )
    if slots[0].has_begun:
        raise ValidationError({"first_day": _("The first of these slots is in the past.")})
    if slots[0].ends_at - slots[0].starts_at > LONGEST:
        raise ValidationError({"minutes": _("An interview lasts eight hours at most.")})
    if len(slots) > MOST_AT_ONCE or stage.campaign.slots.count() + len(slots) > MOST_SLOTS:
        problem = _("You can offer up to %(at_once)s slots at a time, and %(most)s in all.")
        raise ValidationError(problem % {"at_once": MOST_AT_ONCE, "most": MOST_SLOTS}, "too-many")


def _set_place(slots: list[Slot], room: str, link: str) -> None:
    for slot in slots:
        slot.room, slot.link = line(room), link.strip()
    if not slots[0].room and not slots[0].link:
        raise ValidationError({"room": _("Give a room, a link, or both.")})
    slots[0].clean_fields(exclude=["campaign", "stage", "panel"])


def _refuse_overlap(stage: Stage, slots: list[Slot], *, panels: bool) -> None:
    """Each slot on offer can then be booked, whichever others are."""
    campaign, first = stage.campaign, slots[0]
    others = [*campaign.slots.exclude(pk__in=[slot.pk for slot in slots if slot.pk])]
    benches = Benches(campaign)
    people = benches.of_panel(first.panel_id)
    same_people = [s for s in others if panels and people & benches.of_panel(s.panel_id)]
    # New slots follow one another, but chosen ones may be of several panels at once.
    in_use = others if panels else [*others, *slots]
    same_room = [slot for slot in in_use if first.room and fold(slot.room) == fold(first.room)]
    for rivals, problem in (
        (same_people, _("The same people already have a slot on %(when)s.")),
        (same_room, _("This room is in use for another slot on %(when)s.")),
    ):
        spans = _spans(rivals)
        if clash := next(filter(None, map(spans.meeting, slots)), None):
            when = moment(clash.starts_at, campaign.time_zone)
            raise ValidationError(problem % {"when": when}, code="overlap")


def _spans(slots: Iterable[Slot]) -> Spans:
    return Spans(Span(slot.starts_at, slot.ends_at, slot.pk) for slot in slots)


def _facts(stage: Stage, slots: list[Slot]) -> dict[str, object]:
    return {"stage": stage.pk, "slots": len(slots), "starts_at": slots[0].starts_at}
