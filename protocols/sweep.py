"""What the passing of time owes a run: reminders, expiries, alerts, and lost decisions."""

from django.db.models import F, Q
from django.utils import timezone
from django.utils.translation import gettext as _

from grants.campaigns.models import Campaign
from grants.operations import uptime
from grants.site.background import enqueue
from protocols import answering, notices
from protocols.access import locked_run
from protocols.deadlines import GRACE, LAST_REMINDER
from protocols.in_advance import lapsing
from protocols.models import Offer, OfferQuerySet, Run
from protocols.offering import deadline_of
from protocols.tasks import advance, wake
from protocols.timekeeping import end_date, lost_time


def sweep() -> None:
    behind = Q(owed_since__isnull=False) | Q(outlook__steps__lt=F("steps"))
    behind |= Q(waiting_told_to__isnull=False)
    for run_id in Run.objects.filter(behind).values_list("pk", flat=True):
        enqueue(advance, run_id)
    if uptime.present_outage():
        return  # no link opens, so time stands still
    with_open_offers = Run.objects.filter(pk__in=Offer.objects.open().values("run"))
    for run in with_open_offers.select_related("campaign"):
        lost_time.give_back(run)
        _expire(run)
        _remind(run)
        _alert(run, run.offers.long_unopened().filter(alert=""), Offer.Alert.UNOPENED)
        untold = run.offers.undelivered().filter(alert__in=["", Offer.Alert.UNOPENED])
        _alert(run, untold, Offer.Alert.UNDELIVERED)
        untold = _past_grace(run).left_to_the_chair().exclude(alert=Offer.Alert.OVERDUE)
        _alert(run, untold, Offer.Alert.OVERDUE)
    with_drafts = Run.objects.filter(pk__in=Offer.objects.drafts().values("run"), owed_since=None)
    for run in with_drafts.select_related("campaign"):
        _review_drafts(run)
    lapsing.sweep()
    end_date.sweep()


def waiting() -> dict[str, int]:
    """For the admin's status page."""
    return {_("Runs that await a decision"): Run.objects.exclude(owed_since=None).count()}


def _past_grace(run: Run) -> OfferQuerySet:
    return run.offers.open().filter(deadline__lt=timezone.now() - GRACE)


def _expire(run: Run) -> None:
    def is_over(offer: Offer) -> bool:
        return not offer.takes_answers(timezone.now() - GRACE)

    overdue = run.offers.overdue().select_related("mail", "student__user")
    for candidate in filter(is_over, overdue.filter(silence=Campaign.Silence.WITHDRAWS)):
        with locked_run(run.campaign) as fresh:  # one at a time, so that answers get their turn
            if (offer := overdue.filter(pk=candidate.pk).first()) and is_over(offer):
                answering.move(None, fresh, offer.student, offer, Offer.Status.EXPIRED)


def _remind(run: Run) -> None:
    """Halfway to the deadline, or two days before it if that is later."""
    now = timezone.now()
    near = run.offers.open().filter(reminded=False, deadline__range=(now, now + LAST_REMINDER))

    def due() -> list[Offer]:
        offers = near.select_related("student__user")
        return [offer for offer in offers if offer.deadline - now <= now - offer.made_at]

    if due():
        with locked_run(run.campaign):
            offers = due()
            notices.tell_of_offers(run.campaign, offers, "reminder")
            near.filter(pk__in=[offer.pk for offer in offers]).update(reminded=True)


def _alert(run: Run, offers: OfferQuerySet, alert: Offer.Alert) -> None:
    if offers.exists():
        with locked_run(run.campaign):
            if about := list(offers.all()):
                run.offers.filter(pk__in=[offer.pk for offer in about]).update(alert=alert)
                notices.tell_chairs(run.campaign, alert.value, about=about, count=len(about))


def _review_drafts(run: Run) -> None:
    """Drafts that no longer need approval, or have no time left, call for a new decision."""
    due = {s: tuple(topics) for s, topics in run.offers.drafts().values_list("student", "topics")}
    if not (run.campaign.chair_approves and deadline_of(run.campaign, due)):
        with locked_run(run.campaign) as fresh:
            wake(fresh)
