"""Each mail about a slot carries it as a calendar file."""

from collections.abc import Iterable, Iterator

from django.urls import reverse
from django.utils import translation

from grants.accounts.models import User
from grants.mail import outbox
from grants.mail.models import Mail
from students.interviews import calendars
from students.interviews.calendars import Event
from students.interviews.models import Interview


def to_student(
    interview: Interview,
    name: str,
    event: Event | None = None,
    *,
    with_key: bool = False,
    **context: object,
) -> Iterator[Mail]:
    """None for a student without an address."""
    student, campaign = interview.student, interview.stage.campaign
    if not student.user:
        return
    mail = outbox.compose(
        student.user,
        f"interviews/mail/{name}.txt",
        {"stage": interview.stage, "slot": event and event.slot, **context},
        campaign=campaign,
        path=reverse("applications:application", args=[campaign.pk])
        if name == "lapsed"
        else reverse("interviews:own", args=[campaign.pk, interview.stage_id]),
        with_key=with_key,
    )
    if event:
        with translation.override(mail.language):
            mail.calendar = calendars.for_student(campaign, event).decode()
    yield mail


def to_panel(members: Iterable[User], event: Event, **context: object) -> Iterator[Mail]:
    student, campaign = event.interview.student, event.interview.stage.campaign
    for member in members:
        mail = outbox.compose(
            member,
            f"interviews/mail/panel_{'cancelled' if event.cancelled else 'booked'}.txt",
            {"student": student, "slot": event.slot, **context},
            campaign=campaign,
            path=reverse("timetable:own", args=[campaign.pk]),
            names={student.pk: str(student)},
        )
        with translation.override(mail.language):
            mail.calendar = calendars.for_panel(campaign, [event]).decode()
        yield mail
