"""What a change would do, found by making it and rolling it back."""

from collections.abc import Callable
from dataclasses import dataclass

from django.db import transaction
from django.db.models import Max
from django.utils import timezone

from grants.campaigns.models import Campaign
from protocols import closing, engine, history
from protocols.access import locked_run
from protocols.announced import Announced
from protocols.changes.change import warm_up
from protocols.deadlines import deadline_for
from protocols.funding import crossings_told
from protocols.models import Run
from students.funding.selectors import Discretion


@dataclass(frozen=True)
class Consequences:
    before: engine.Guarantee
    after: engine.Guarantee
    status: Run.Status
    protocol: engine.Protocol
    crossings: list[str]
    """The rules that would begin to cross, in words for a chair."""
    grants: int
    accepted: int
    open: int
    offers: engine.Offers
    """Those that would go out next."""
    told: list[str]
    """Who would get a mail."""


def rehearse(campaign: Campaign, change: Callable[[], object]) -> Consequences:
    """Raises what the change would raise. Nothing is stored or sent, and no task starts."""
    warm_up(campaign)
    with locked_run(campaign) as run:
        before, was_cut_short = history.state_of(run), run.is_cut_short
        last_mail = campaign.mails.aggregate(last=Max("pk"))["last"] or 0
        change()
        run.refresh_from_db()
        if run.status == Run.Status.CLOSING and not run.offers.open().exists():
            closing.finish(None, run)  # as the next decision would
        after = before.replayed(history.events_of(run, after=before.steps))
        has_time = deadline_for(run.campaign, timezone.now()) is not None
        told, announced = _names(campaign, last_mail), Announced(campaign.pk)
        began = [] if before.crosses or not after.crosses else engine.crossings(after.competition)
        crossings = crossings_told(Discretion(campaign, whole=True, names_payers=True), began)
        transaction.set_rollback(True)
    campaign.refresh_from_db()
    due = engine.decide(after) if run.status == Run.Status.OFFERING else {}
    due = {student: tuple(announced.possible(student, topics)) for student, topics in due.items()}
    cut_short = run.status == Run.Status.CLOSING or (bool(due) and not has_time)
    return Consequences(
        before=engine.Guarantee.NONE if was_cut_short else engine.guarantee(before.as_judged()),
        after=engine.Guarantee.NONE if cut_short else engine.guarantee(after.as_judged()),
        status=Run.Status(run.status),
        protocol=after.protocol,
        crossings=crossings,
        grants=after.grants,
        accepted=len(after.accepted),
        open=len(after.open),
        offers=due if has_time else {},
        told=told,
    )


def _names(campaign: Campaign, last_mail: int) -> list[str]:
    mails = campaign.mails.filter(pk__gt=last_mail).order_by("pk")
    students = campaign.students.filter(user__in=mails.values("recipient")).select_related("user")
    known = {student.user_id: str(student) for student in students}
    people = {mail.recipient_id: mail.recipient for mail in mails.select_related("recipient")}
    return [known.get(pk) or str(person) for pk, person in people.items()]
