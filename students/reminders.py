"""Whoever has not finished their application is told so, once, before their deadline."""

from datetime import timedelta

from django.db.models import F, Q, QuerySet
from django.db.models.functions import Coalesce, Greatest
from django.utils import timezone

from grants.campaigns.access import locked
from grants.campaigns.models import Campaign
from students import notices
from students.models import Student
from students.progress import UNFINISHED, in_states

NOTICE = timedelta(days=2)
BATCH = 100  # under the lock, in the days when others are hurrying to apply


def remind() -> None:
    now = timezone.now()
    near = (now, now + NOTICE)
    extended = Student.objects.filter(more_time_until__range=near).values("campaign")
    closing = Q(applications_close__range=near) | Q(pk__in=extended)
    for campaign in Campaign.objects.filter(closing, launched_at=None, applications_open__lte=now):
        while ids := list(_owed(campaign).values_list("pk", flat=True)[:BATCH]):
            with locked(campaign):
                students = list(_owed(campaign).filter(pk__in=ids).select_related("user"))
                for student in students:
                    student.reminded_of = student.deadline
                Student.objects.bulk_update(students, ["reminded_of"])
                notices.ask(students, "applications/mail/reminder.txt")


def _owed(campaign: Campaign) -> QuerySet[Student]:
    now, closes = timezone.now(), F("campaign__applications_close")
    students = in_states(campaign, *UNFINISHED).filter(
        user__is_active=True, campaign__launched_at=None
    )
    dated = students.alias(ends=Greatest(closes, Coalesce("more_time_until", closes)))
    unaware = Q(reminded_of=None) | ~Q(reminded_of=F("ends"))
    return dated.filter(unaware, Q(ends__range=(now, now + NOTICE)))
