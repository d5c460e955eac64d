from dataclasses import dataclass

from django.db.models import Q, QuerySet

from grants.accounts.models import User
from grants.campaigns.models import Campaign
from students.interviews.models import Interview, Slot
from students.interviews.openings import free_slots
from students.models import Student
from students.selection.models import Stage
from students.selection.selectors import invited, pairs_awaiting


def candidates(stage: Stage) -> QuerySet[Student]:
    """Those who have reached the stage, and for whom it has not closed."""
    waiting = pairs_awaiting(stage.campaign, stage).values("student")
    return invited(stage).filter(pk__in=waiting)


def without_slot(stage: Stage) -> QuerySet[Student]:
    return candidates(stage).exclude(pk__in=stage.interviews.exclude(slot=None).values("student"))


def to_invite(stage: Stage) -> QuerySet[Student]:
    """Those who have not been told, and can be."""
    untold = candidates(stage).exclude(pk__in=stage.interviews.values("student"))
    return untold.filter(user__is_active=True)


def to_remind(stage: Stage) -> QuerySet[Interview]:
    waiting = stage.interviews.filter(slot=None, student__in=candidates(stage))
    return waiting.filter(student__user__is_active=True)


@dataclass(frozen=True)
class Summary:
    booked: int
    unbooked: int
    free: int
    to_invite: int
    to_remind: int


def summary_of(stage: Stage) -> Summary:
    return Summary(
        booked=stage.interviews.exclude(slot=None).count(),
        unbooked=without_slot(stage).count(),
        free=free_slots(stage).count(),
        to_invite=to_invite(stage).count(),
        to_remind=to_remind(stage).count(),
    )


def timetable_of(user: User, campaign: Campaign) -> QuerySet[Slot]:
    """The slots of this person's panels, and of the whole jury if they sit on it."""
    slots = campaign.slots.select_related("stage", "panel", "interview__student__user")
    if not campaign.members.filter(user=user).exists():  # an admin
        return slots.none()
    return slots.filter(Q(panel=None) | Q(panel__in=campaign.panels.filter(members__user=user)))
