"""What the end of offers owes a run that is still open: a word to the chair, or its close."""

from datetime import timedelta

from django.utils import timezone

from grants.operations import uptime
from protocols import closing, notices
from protocols.access import locked_run
from protocols.deadlines import DAY, GRACE, HOUR
from protocols.models import Run

WARNING = 3 * DAY


def sweep() -> None:
    ahead = Run.objects.filter(campaign__offers_end__lt=timezone.now() + WARNING)
    for run in ahead.exclude(status=Run.Status.CLOSED).select_related("campaign"):
        for is_due, act in [(_needs_warning, _warn), (_may_close, _close), (_is_late, _urge)]:
            if is_due(run):
                with locked_run(run.campaign) as run:
                    if is_due(run):
                        act(run)


def _closes_by_itself(run: Run) -> bool:
    return run.campaign.closes_by_itself and not run.is_closed


def _has_ended(run: Run) -> bool:
    return not run.is_closed and run.campaign.offers_end < timezone.now() - GRACE


def _notice(run: Run) -> timedelta:
    return min(DAY, run.campaign.least_answer_hours * HOUR)


def _needs_warning(run: Run) -> bool:
    near = run.campaign.offers_end < timezone.now() + WARNING
    return _closes_by_itself(run) and near and run.warned_at is None


def _warn(run: Run) -> None:
    run.warned_at = timezone.now()
    run.save(update_fields=["warned_at"])
    when = max(run.campaign.offers_end, run.warned_at + _notice(run))
    notices.tell_chairs(run.campaign, "will_close", when=when)


def _may_close(run: Run) -> bool:
    """An open offer keeps its terms, and the chair has had all the time that they were told of."""
    if run.owed_since or not (_closes_by_itself(run) and _has_ended(run) and run.warned_at):
        return False
    now, since = timezone.now(), run.warned_at
    down = [(o.end or now) - max(o.start, since) for o in uptime.outages_since(since)]
    served = now - since - sum(down, timedelta())
    promised = max(_notice(run), run.campaign.offers_end - since)
    return served >= promised and not run.offers.open().exists()


def _close(run: Run) -> None:
    run.offers.drafts().delete()
    if not run.can_move(Run.Status.CLOSED):
        run.move(Run.Status.CLOSING)
    closing.finish(None, run, at_end_date=True)


def _is_late(run: Run) -> bool:
    """One that closes by itself is late only if an offer holds it up."""
    held_up = run.offers.overdue().left_to_the_chair()
    return _has_ended(run) and not run.past_end and (not _closes_by_itself(run) or held_up.exists())


def _urge(run: Run) -> None:
    run.past_end = True
    run.save(update_fields=["past_end"])
    notices.tell_chairs(run.campaign, "past_end")
