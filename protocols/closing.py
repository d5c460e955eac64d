"""Fixing the final matching, and telling each student."""

from collections import defaultdict

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from grants.accounts.models import User
from grants.campaigns.access import require
from grants.campaigns.audit import log
from grants.campaigns.models import Action, Campaign, Role
from protocols import engine, history, notices, standing_answers
from protocols.access import locked_run
from protocols.models import Run
from protocols.outcome.endings import endings_of
from protocols.selectors import waiting_students
from protocols.telling import fingerprints
from students.models import Student
from students.selection.selectors import released_notices


def close(actor: User, campaign: Campaign, *, seen_steps: int | None = None) -> None:
    """Close a settled run; with `seen_steps`, only if it is as the chair last saw it."""
    require(actor, campaign, Role.CHAIR)
    with locked_run(campaign) as run:
        if run.is_closed:
            return
        if run.status != Run.Status.SETTLED:
            message = _("The run is not settled: an offer is open, or may still be due.")
            raise ValidationError(message, code="wrong-state")
        if seen_steps not in (None, run.steps):
            message = _("The run has changed since you read this page. It is not closed.")
            raise ValidationError(message, code="stale")
        finish(actor, run)


def finish(
    actor: User | None, run: Run, *, at_end_date: bool = False, result: engine.Closed | None = None
) -> None:
    """Call it under the lock, with no offer open.

    `result` spares it the solving, if it was worked out from the run's present steps.
    """
    campaign, reopened = run.campaign, run.closed_at is not None
    run.move(Run.Status.CLOSED)
    closed = result or engine.closing(history.state_of(run))
    matching = closed.matching
    history.append(run, closed)
    fingerprints.fix_record(run)
    history.update_outlook(run)
    run.closed_at, run.announced, run.waiting_told_to = timezone.now(), True, None
    run.save(update_fields=["closed_at", "announced", "waiting_told_to"])
    standing_answers.end(standing_answers.answers_in(campaign))
    log(campaign, actor, Action.RUN_CLOSED, after={"awarded": len(matching)})

    winners = list(run.offers.accepted().filter(awarded=None).select_related("student__user"))
    topics = campaign.topics.in_bulk(set(matching.values()))
    funds = campaign.funds.in_bulk()
    for offer in winners:
        offer.fund = funds.get(closed.funds.get(offer.student_id, engine.POOL))
        offer.awarded = topics[matching[offer.student_id]]
        offer.save(update_fields=["awarded", "fund"])
    notices.tell_of_offers(campaign, winners, "awarded")
    waiting = waiting_students(run)
    _tell_no_grant(campaign, waiting, waiting=True)
    if not reopened:  # those who are out are not told that a run reopens, nor that it closes again
        others = campaign.students.exclude(pk__in=run.offers.accepted().values("student"))
        others = others.exclude(pk__in=released_notices(campaign).values("student"))
        out = others.exclude(pk__in=waiting.values("pk")).select_related("user")
        _tell_no_grant(campaign, out, waiting=False)
    supervisors = campaign.supervisors.all()
    if reopened:
        supervisors = supervisors.filter(topics__in=[offer.awarded for offer in winners]).distinct()
    notices.tell_supervisors(campaign, supervisors, "results")
    if actor is None:
        notices.tell_chairs(campaign, "closed", at_end_date=at_end_date)


def _tell_no_grant(campaign: Campaign, students: QuerySet[Student], *, waiting: bool) -> None:
    endings, alike = endings_of(students), defaultdict(list)
    for student in students:
        alike[endings[student.pk]].append(student)
    for ending, readers in alike.items():
        notices.tell_students(campaign, readers, "no_grant", ending=ending, waiting=waiting)
