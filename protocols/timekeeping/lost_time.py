"""Moving the deadlines of students who lost time through an outage or a late mail."""

from collections import defaultdict
from datetime import datetime

from django.db.models import F, Min, Q
from django.utils import timezone

from grants.campaigns.audit import log
from grants.campaigns.models import Action
from grants.operations import uptime
from protocols import notices
from protocols.access import locked_run
from protocols.clock import USUAL_DELIVERY, Cause, Loss, waits_for_links
from protocols.deadlines import HOUR, LAST_REMINDER, rounded_up
from protocols.models import Offer, Run


def give_back(run: Run) -> None:
    """Call it while the site serves: until then, nobody knows how much is lost."""
    if not _losses(run):
        return
    with locked_run(run.campaign) as fresh:
        campaign, losses = fresh.campaign, _losses(fresh)
        told: dict[Cause, list[Offer]] = defaultdict(list)
        for offer, loss in losses.items():
            _postpone(fresh, offer, loss)
            if loss.cause:
                told[loss.cause].append(offer)
        last = max((offer.deadline for offer in losses), default=campaign.offers_end)
        end_moves = make_room(fresh, last)
        for cause, offers in told.items():
            notices.send_offers(campaign, offers, "time_lost", cause=cause)
            notices.tell_chairs(
                campaign,
                "time_lost",
                about=offers,
                cause=cause,
                count=len(offers),
                end_moves=end_moves,
            )
        for offer in losses:
            offer.save(update_fields=["deadline", "counted_from", "reminded", "alert", "mail"])


def _losses(run: Run) -> dict[Offer, Loss]:
    offers = run.offers.open()
    earliest = offers.aggregate(earliest=Min("counted_from"))["earliest"]
    if earliest is None:
        return {}
    outages, waits = uptime.outages_since(earliest), waits_for_links(earliest)
    affected = Q(mail__sent_at__gt=F("counted_from") + USUAL_DELIVERY)
    affected |= Q(student__user__in=list(waits))
    if outages:
        affected |= Q(counted_from__lt=outages[-1].end or timezone.now())
    return {
        offer: loss
        for offer in offers.filter(affected).select_related("mail", "student__user")
        if (loss := offer.lost_time(outages, waits[offer.student.user_id]))
        and _is_worth_a_move(run, offer, loss)
    }


def _is_worth_a_move(run: Run, offer: Offer, loss: Loss) -> bool:
    """If it is not, the offer just takes answers for that much longer than it says."""
    fits = rounded_up(run.campaign, offer.deadline + loss.time) <= run.campaign.offers_end
    return loss.cause is not None or (loss.is_noticeable and fits)


def _postpone(run: Run, offer: Offer, loss: Loss) -> None:
    campaign, now = run.campaign, timezone.now()
    before, due = {"offer": offer.pk, "deadline": offer.deadline}, offer.deadline + loss.time
    if loss.cause:
        due = max(due, now + campaign.least_answer_hours * HOUR)
    offer.deadline, offer.counted_from = rounded_up(campaign, due), now
    if loss.cause:  # the mail that tells of a near deadline is its reminder
        offer.reminded = offer.deadline - now <= LAST_REMINDER
    if offer.alert != Offer.Alert.UNOPENED:
        offer.alert = ""
    after = {"deadline": offer.deadline, "cause": loss.cause or Cause.LATE_MAIL}
    action, student = Action.OFFER_EXTENDED, offer.student_id
    log(campaign, None, action, student_id=student, before=before, after=after)


def make_room(run: Run, deadline: datetime) -> bool:
    """No deadline lies past the end of offers. True if that had to move."""
    campaign = run.campaign
    if deadline <= campaign.offers_end:
        return False
    before, campaign.offers_end = {"offers_end": campaign.offers_end}, deadline
    campaign.save(update_fields=["offers_end"])
    run.forget_the_end()
    log(campaign, None, Action.END_MOVED, before=before, after={"offers_end": deadline})
    return True
