"""Asking the engine which offers are due, and making them."""

from datetime import datetime

from django.utils import timezone

from grants.accounts.models import User
from grants.campaigns.access import locked
from grants.campaigns.audit import log_each
from grants.campaigns.models import Action, Campaign
from grants.mail import outbox
from protocols import closing, engine, history, notices, standing_answers
from protocols.deadlines import deadline_for
from protocols.models import Offer, Run, StandingAnswer
from protocols.standing_answers import Acceptance
from protocols.telling import waiting


def decide(run: Run) -> bool:
    """One decision. The engine works outside the lock, so that no answer waits for it.

    False if another task has decided meanwhile, and so has the run in hand.
    """
    owed_since, state = run.owed_since, history.state_of(run)
    decision = engine.decision(state)
    due = dict(decision.offers)
    reasons = engine.explain(state, due)
    is_ending = run.status == Run.Status.CLOSING and not state.open
    result = engine.closing(state) if is_ending else None
    campaign = run.campaign
    with locked(campaign):
        run.refresh_from_db()
        run.campaign = campaign
        if run.owed_since != owed_since:
            return False
        missed = history.events_of(run, after=state.steps)
        if not engine.still_valid(due, missed):
            return True
        due = due if run.status == Run.Status.OFFERING else {}
        accepted = _issue(run, due, reasons, decision)
        # Answers that were missed, or given in advance, are owed a decision of their own. The date
        # is new all the same: the run has just shown that it moves.
        run.owed_since = timezone.now() if missed or accepted else None
        run.save(update_fields=["owed_since"])
        if not run.owed_since:
            _end_if_idle(run, result)
    return True


def _issue(
    run: Run, due: engine.Offers, reasons: dict[int, engine.Reason], decision: engine.Offered
) -> bool:
    deadline = deadline_of(run.campaign, due)
    if run.status == Run.Status.OFFERING:
        _note_time(run, out_of_time=bool(due) and deadline is None)
    if not due or deadline is None:
        run.offers.drafts().delete()
        return False
    had_drafts = run.offers.drafts().exists()
    _draft(run, due, reasons, deadline)
    run.drafted_after, run.drafts_stopped_short = decision.seen, decision.stopped_short
    run.save(update_fields=["drafted_after", "drafts_stopped_short"])
    if not run.campaign.chair_approves:
        return send_drafts(None, run, deadline)
    if not had_drafts:
        notices.tell_chairs(run.campaign, "drafts")
    return False


def deadline_of(campaign: Campaign, due: engine.Offers) -> datetime | None:
    """None if too little time is left. A batch that is all accepted in advance needs none."""
    now = timezone.now()
    if deadline := deadline_for(campaign, now):
        return deadline
    at_once = now <= campaign.offers_end and standing_answers.accepting(due) == due.keys()
    return campaign.offers_end if at_once else None


def _note_time(run: Run, *, out_of_time: bool) -> None:
    if out_of_time != run.out_of_time:
        run.out_of_time = out_of_time
        run.save(update_fields=["out_of_time"])
        if out_of_time:
            notices.tell_chairs(run.campaign, "out_of_time")
            if run.owed_since and deadline_for(run.campaign, run.owed_since):
                run.forget_the_end()  # the delay is ours, so no close before the chair can mend it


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


def send_drafts(actor: User | None, run: Run, deadline: datetime) -> bool:
    """True if some were accepted in advance, so that another decision is owed."""
    campaign, now = run.campaign, timezone.now()
    offers = list(run.offers.drafts().select_related("student__user"))
    due = {offer.student_id: tuple(offer.topics) for offer in offers}
    again = set(run.offers.made().filter(student__in=due).values_list("student", flat=True))
    history.append(run, engine.Offered(run.drafted_after, due, run.drafts_stopped_short))
    terms = {"made_at": now, "counted_from": now, "deadline": deadline, "silence": campaign.silence}
    _change(offers, status=Offer.Status.OPEN, **terms)
    made = {o.student_id: {"offer": o.pk, "topics": o.topics, "deadline": deadline} for o in offers}
    log_each(campaign, actor, Action.OFFER_MADE, made)

    outbox.note_settled(notices.invitations_to(campaign, due))
    accepting = standing_answers.accepting(due)
    asked = [offer for offer in offers if offer.student_id not in accepting]
    notices.send_offers(campaign, [o for o in asked if o.student_id not in again], "offer")
    notices.send_offers(campaign, [o for o in asked if o.student_id in again], "new_offer")
    Offer.objects.bulk_update(asked, ["mail"], batch_size=200)
    if accepting:
        _accept_in_advance(run, [offer for offer in offers if offer.student_id in accepting])
    standing_answers.end(StandingAnswer.objects.filter(student__in=due))
    waiting.announce(run)
    return bool(accepting)


def _accept_in_advance(run: Run, offers: list[Offer]) -> None:
    now, status = timezone.now(), Offer.Status.ACCEPTED
    students = [offer.student_id for offer in offers]
    _change(offers, status=status, in_advance=True, accepted_at=now, moved_at=now)
    history.append(run, *map(engine.Accepted, students))
    standing_answers.end(StandingAnswer.objects.filter(student__in=students), Acceptance.USED)
    after = {o.student_id: {"offer": o.pk, "status": status, "accept": True} for o in offers}
    log_each(run.campaign, None, Action.OFFER_ACCEPTED, after)
    notices.tell_of_offers(run.campaign, offers, "accepted_in_advance")


def _change(offers: list[Offer], **fields: object) -> None:
    """In one statement: a batch may hold thousands, and answers wait for the lock meanwhile."""
    Offer.objects.filter(pk__in=[offer.pk for offer in offers]).update(**fields)
    for offer in offers:
        vars(offer).update(fields)


def _end_if_idle(run: Run, result: engine.Closed | None) -> None:
    if run.offers.filter(status__in=[Offer.Status.DRAFT, Offer.Status.OPEN]).exists():
        return
    if run.status == Run.Status.CLOSING:
        closing.finish(None, run, result=result)
    elif run.status == Run.Status.OFFERING:
        _settle(run)


def _settle(run: Run) -> None:
    # A waiting student who withdraws unsettles the run for an instant, which is no news.
    if run.settled_at is None or run.offers.filter(moved_at__gt=run.settled_at).exists():
        notices.tell_chairs(run.campaign, "settled", run=run)
    run.move(Run.Status.SETTLED)
    run.settled_at = timezone.now()
    run.save(update_fields=["settled_at"])
    waiting.announce(run)
