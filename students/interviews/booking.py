"""Taking and leaving a slot. All but `choose_slot` are for a service that holds the lock."""

from collections.abc import Iterable

from django.core.exceptions import PermissionDenied, ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from grants.accounts.models import User
from grants.campaigns.access import locked
from grants.campaigns.audit import log
from grants.campaigns.models import Action, Campaign
from grants.mail import outbox
from students.access import read_again
from students.interviews import mails
from students.interviews.benches import Benches
from students.interviews.calendars import Event
from students.interviews.diary import Diary
from students.interviews.models import Interview, Slot
from students.interviews.openings import Obstacle, Openings
from students.interviews.selectors import interviews_of, is_over
from students.models import Student
from students.selection.models import Panel, Stage

GONE = gettext_lazy("This slot is no longer offered. Choose another.")
TAKEN = gettext_lazy("Someone has just taken this slot. Choose another.")
TO_THE_CHAIR = {
    Obstacle.RECUSED: gettext_lazy("Nobody on this panel may interview this student."),
    Obstacle.PANEL_BUSY: gettext_lazy("A member of this panel is in another interview then."),
    Obstacle.STUDENT_BUSY: gettext_lazy("This student is in another interview then."),
}


def choose_slot(actor: User, student: Student, stage: Stage, slot_id: int) -> None:
    """A student books, or changes their booking. If it is refused, they keep what they had."""
    with locked(student.campaign):
        read_again(student)
        interview = interviews_of(student).filter(stage=stage).first()
        if student.user_id != actor.pk or interview is None:
            raise PermissionDenied
        if interview.slot and interview.slot.has_begun and interview.slot_id != slot_id:
            problem = _("The time of your interview has passed. Only the chair can change it now.")
            raise ValidationError(problem, code="too-late")
        take(actor, interview, slot_id, by_chair=False)


def take(actor: User, interview: Interview, slot_id: int, *, by_chair: bool) -> None:
    student, stage, old = interview.student, interview.stage, interview.slot
    if interview.slot_id == slot_id:  # a second click
        return
    if is_over(interview):
        raise ValidationError(_("These interviews are over."), code="over")
    slot = stage.slots.filter(pk=slot_id).first()
    if slot is None or slot.has_begun:
        raise ValidationError(GONE, code="gone")
    if Interview.objects.filter(slot=slot).exists():
        raise ValidationError(TAKEN, code="taken")
    _lock_people({*Benches(stage.campaign).of_panel(slot.panel_id), student.user_id or 0})
    openings = Openings(stage, [student])
    if obstacle := openings.obstacle(student, slot, any_panel=by_chair):
        raise ValidationError(TO_THE_CHAIR[obstacle] if by_chair else GONE, code="unavailable")
    _move(actor, interview, slot, Action.INTERVIEW_BOOKED)
    sitting = openings.benches.sitting(slot, student.pk)
    event = Event(interview, slot)
    told = [
        *mails.to_student(
            interview, "booked", event, old=old, by_chair=by_chair, with_key=by_chair
        ),
        *mails.to_panel(sitting, event, old=old),
    ]
    if old and not old.has_begun:
        released = [m for m in openings.benches.sitting(old, student.pk) if m not in sitting]
        told += mails.to_panel(released, Event(interview, old, cancelled=True))
    outbox.post(told)


def vacate(
    actor: User | None, interview: Interview, benches: Benches, *, rebook: bool, reason: str = ""
) -> None:
    """The slot becomes free. Nobody is told of one that is past."""
    slot = interview.slot
    if slot is None:
        return
    _move(actor, interview, None, Action.INTERVIEW_CANCELLED, reason)
    if not slot.has_begun:
        event, name = Event(interview, slot, cancelled=True), "cancelled" if rebook else "lapsed"
        outbox.post(
            [
                *mails.to_student(interview, name, event, reason=reason, with_key=rebook),
                *mails.to_panel(benches.sitting(slot, interview.student_id), event),
            ]
        )


def refuse_clashes(campaign: Campaign, panel: Panel) -> None:
    """After a change of its members: a newcomer may be in another interview at the same time."""
    members = [member.user for member in panel.members.select_related("user")]
    _lock_people(member.pk for member in members)
    diary = Diary([member.pk for member in members])
    for slot in campaign.slots.filter(panel=panel, interview__isnull=False):
        if busy := [str(member) for member in members if diary.is_busy(member.pk, slot)]:
            problem = _(
                "%(names)s would then be in two interviews at once. Move one of them first."
            )
            raise ValidationError(problem % {"names": ", ".join(busy)}, code="clash")


def _lock_people(user_ids: Iterable[int]) -> None:
    """Another campaign, under another lock, may be booking one of them."""
    people = User.objects.filter(pk__in=list(user_ids)).order_by("pk")
    list(people.select_for_update(no_key=True).values_list("pk"))


def _move(
    actor: User | None, interview: Interview, slot: Slot | None, action: Action, reason: str = ""
) -> None:
    before = {"starts_at": interview.slot.starts_at} if interview.slot else {}
    interview.slot, interview.revision = slot, interview.revision + 1
    interview.save(update_fields=["slot", "revision"])
    after = {"stage": interview.stage_id} | ({"starts_at": slot.starts_at} if slot else {})
    campaign, student_id = interview.stage.campaign, interview.student_id
    log(campaign, actor, action, student_id=student_id, before=before, after=after, note=reason)
