"""Asking the engine which offers are due, and making them."""

from collections.abc import Collection
from datetime import datetime

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from grants.accounts.models import User
from grants.campaigns.access import locked, require
from grants.campaigns.audit import log
from grants.campaigns.models import Action, Campaign, Role
from protocols import closing, engine, history, notices
from protocols.access import locked_run
from protocols.deadlines import deadline_for
from protocols.models import Offer, Run
from protocols.selectors import waiting_students


def decide(run: Run) -> bool:
    """One decision. The engine works outside the lock, so that no answer waits for it.

    False if another task has decided meanwhile, and so has the run in hand.
    """
    owed_since, state = run.owed_since, history.state_of(run)
    due = engine.decide(state)
    reasons = engine.explain(state, due)
    campaign = run.campaign
    with locked(campaign):
        run.refresh_from_db()
        run.campaign = campaign
        if run.owed_since != owed_since:
            return False
        missed = history.events_of(run, after=state.steps)
        if not engine.still_valid(due, missed):
            return True
        _issue(run, due if run.status == Run.Status.OFFERING else {}, reasons, state.steps)
        # What was missed is still owed a decision, but the run has just shown that it moves.
        run.owed_since = timezone.now() if missed else None
        run.save(update_fields=["owed_since"])
        if not missed:
            _end_if_idle(run)
    return True


def _issue(run: Run, due: engine.Offers, reasons: dict[int, engine.Reason], seen: int) -> None:
    deadline = deadline_for(run.campaign, timezone.now())
    if run.status == Run.Status.OFFERING:
        _note_time(run, out_of_time=bool(due) and deadline is None)
    if not due or deadline is None:
        run.offers.drafts().delete()
        return
    had_drafts = run.offers.drafts().exists()
    _draft(run, due, reasons, deadline)
    run.drafted_after = seen
    run.save(update_fields=["drafted_after"])
    if not run.campaign.chair_approves:
        _send_drafts(None, run, deadline)
    elif not had_drafts:
        notices.tell_chairs(run.campaign, "drafts")


def _note_time(run: Run, *, out_of_time: bool) -> None:
    if out_of_time != run.out_of_time:
        run.out_of_time = out_of_time
        run.save(update_fields=["out_of_time"])
        if out_of_time:
            notices.tell_chairs(run.campaign, "out_of_time")


def _draft(
    run: Run, due: engine.Offers, reasons: dict[int, engine.Reason], deadline: datetime
) -> None:
    """A draft that is still due keeps its id, so that the chair's page of it stays good."""
    new = dict(due)
    for draft in run.offers.drafts():
        if tuple(draft.topics) == due.get(draft.student_id):
            draft.reason = reasons[draft.student_id].to_json()
            draft.save(update_fields=["reason"])
            del new[draft.student_id]
        else:
            draft.delete()
    terms = {"deadline": deadline, "silence": run.campaign.silence}
    Offer.objects.bulk_create(
        Offer(run=run, student_id=s, topics=topics, reason=reasons[s].to_json(), **terms)
        for s, topics in new.items()
    )


def _send_drafts(actor: User | None, run: Run, deadline: datetime) -> None:
    campaign = run.campaign
    offers = list(run.offers.drafts().select_related("student__user"))
    due = {offer.student_id: tuple(offer.topics) for offer in offers}
    history.append(run, engine.Offered(run.drafted_after, due))
    for offer in offers:
        offer.status, offer.made_at, offer.deadline = Offer.Status.OPEN, timezone.now(), deadline
        offer.counted_from, offer.silence = offer.made_at, campaign.silence
    again = set(run.offers.made().filter(student__in=due).values_list("student", flat=True))
    notices.send_offers(campaign, [o for o in offers if o.student_id not in again], "offer")
    notices.send_offers(campaign, [o for o in offers if o.student_id in again], "new_offer")
    for offer in offers:
        offer.save()
        after = {"offer": offer.pk, "topics": offer.topics, "deadline": deadline}
        log(campaign, actor, Action.OFFER_MADE, student_id=offer.student_id, after=after)
    _announce(run)


def _announce(run: Run) -> None:
    if not run.announced:
        run.announced = True
        run.save(update_fields=["announced"])
        notices.tell_students(run.campaign, waiting_students(run), "waiting")


def _end_if_idle(run: Run) -> None:
    if run.offers.filter(status__in=[Offer.Status.DRAFT, Offer.Status.OPEN]).exists():
        return
    if run.status == Run.Status.CLOSING:
        closing.finish(None, run)
    elif run.status == Run.Status.OFFERING:
        _settle(run)


def _settle(run: Run) -> None:
    # A waiting student who withdraws unsettles the run for an instant, which is no news.
    if run.settled_at is None or run.offers.filter(moved_at__gt=run.settled_at).exists():
        notices.tell_chairs(run.campaign, "settled", run=run)
    run.move(Run.Status.SETTLED)
    run.settled_at = timezone.now()
    run.save(update_fields=["settled_at"])
    _announce(run)


def approve(actor: User, campaign: Campaign, offer_ids: Collection[int]) -> None:
    """Send the batch of drafts, provided that it is still the one that the chair read."""
    require(actor, campaign, Role.CHAIR)
    with locked_run(campaign) as run:
        if offer_ids and run.offers.made().filter(pk__in=offer_ids).count() == len(offer_ids):
            return  # a second click
        if run.status != Run.Status.OFFERING:
            raise run.refusal()
        drafts = list(run.offers.drafts())
        due = {draft.student_id: tuple(draft.topics) for draft in drafts}
        same = drafts and {draft.pk for draft in drafts} == set(offer_ids)
        if not same or not engine.still_valid(due, history.events_of(run, run.drafted_after)):
            message = _("The batch has changed since you read it. Nothing was sent.")
            raise ValidationError(message, code="stale")
        deadline = deadline_for(campaign, timezone.now())
        if deadline is None:
            message = _("Too little time is left before offers end. Move the end date first.")
            raise ValidationError(message, code="too-late")
        _send_drafts(actor, run, deadline)
