"""The interviews in which one juror sits."""

from collections.abc import Iterable

from grants.accounts.models import User
from grants.campaigns.models import Campaign
from jury.interviews.recusal import recused
from jury.interviews.selectors import timetable_of
from students.interviews import calendars
from students.interviews.models import Slot


def recused_from(user: User, campaign: Campaign, slots: Iterable[Slot]) -> set[int]:
    """The ids of the students in these slots whom this juror may not interview."""
    ids = [slot.interview.student_id for slot in slots if hasattr(slot, "interview")]
    return {student for juror, student in recused(campaign, ids) if juror == user.pk}


def calendar_of(user: User, campaign: Campaign) -> bytes:
    mine = timetable_of(user, campaign).exclude(interview=None)
    booked = list(mine.select_related("interview__stage"))
    out = recused_from(user, campaign, booked)
    events = [calendars.Event(s.interview, s) for s in booked if s.interview.student_id not in out]
    return calendars.for_panel(campaign, events)
