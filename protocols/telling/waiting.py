"""Telling students that offers have begun, and that they are waiting.

That is left until no decision is owed, so that no such mail is out of date as it leaves.
"""

from grants.campaigns.access import locked
from grants.mail import outbox
from protocols import notices, standing_answers
from protocols.models import Run
from protocols.selectors import waiting_students

AT_ONCE = 250


def announce(run: Run) -> None:
    """Call it under the lock. The run's task does the telling."""
    if not run.announced:
        run.announced, run.waiting_told_to = True, 0
        run.save(update_fields=["announced", "waiting_told_to"])


def tell_some(run: Run) -> bool:
    """The mails are written outside the lock, which the holders of offers need by now.

    False if another task has the run in hand.
    """
    campaign, told_to = run.campaign, run.waiting_told_to
    untold = waiting_students(run).exclude(pk__in=run.offers.made().values("student"))
    students = list(untold.filter(pk__gt=told_to or 0).order_by("pk")[:AT_ONCE])
    ids = [student.pk for student in students]
    answers = standing_answers.answers_in(campaign).in_force().in_bulk(ids)
    mails = {
        (s.pk, s.user_id): notices.mail_to(campaign, s.user, "waiting", answer=answers.get(s.pk))
        for s in students
        if s.user
    }
    with locked(campaign):
        cursor = Run.objects.filter(pk=run.pk, waiting_told_to=told_to)
        if not cursor.update(waiting_told_to=ids[-1] if len(ids) == AT_ONCE else None):
            return False
        still = untold.filter(pk__in=ids).values_list("pk", "user")
        outbox.post(mails[key] for key in still if key in mails)
    return True
