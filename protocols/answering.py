"""Storing a student's answer. This never waits for the engine, Redis or the mail server."""

from enum import StrEnum

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from grants.accounts.models import User
from grants.campaigns.audit import log
from grants.campaigns.models import Action, Topic
from grants.mail import outbox
from grants.site.refusals import field_error
from protocols import engine, history, notices, standing_answers
from protocols.access import locked_run, require_reason
from protocols.models import Offer, Run, Standing, StandingAnswer
from protocols.selectors import Ranking, standing_of
from protocols.tasks import wake
from students.models import Student

Status = Offer.Status


class Answer(StrEnum):
    ACCEPT = "accept"
    DECLINE = "decline"
    WITHDRAW = "withdraw"


OUTCOMES = {
    Answer.ACCEPT: Status.ACCEPTED,
    Answer.DECLINE: Status.DECLINED,
    Answer.WITHDRAW: Status.WITHDRAWN,
}
ACTIONS = {
    Status.ACCEPTED: Action.OFFER_ACCEPTED,
    Status.DECLINED: Action.OFFER_DECLINED,
    Status.WITHDRAWN: Action.STUDENT_WITHDREW,
    Status.EXPIRED: Action.OFFER_EXPIRED,
    Status.REVOKED: Action.OFFER_REVOKED,
}


def answer(
    actor: User,
    offer: Offer,
    reply: Answer,
    *,
    cut: int | None = None,
    reason: str = "",
    seen: str | None = None,
) -> None:
    """Answer an open offer, as its student or, with a reason, as the chair on their behalf.

    Declining keeps the ranks down to `cut`, or else all those above the offer's last.
    The same answer sent again changes nothing. `seen` is the `terms_mark` that the page showed.
    """
    arrived, student, status = timezone.now(), offer.student, OUTCOMES[reply]
    with locked_run(student.campaign) as run:
        on_behalf = acts_for(actor, student, reason)
        offer.refresh_from_db()
        offer.run, offer.student = run, student
        ranking = Ranking(student, run)
        if reply is not Answer.DECLINE:
            cut = None
        elif cut is None:
            cut = ranking.worst_rank(offer) - 1
        if offer.status == status and offer.cut == cut:
            return
        if not offer.is_open:
            message = _("The answer just sent was not recorded: this offer was no longer open.")
            raise ValidationError(message, code="not-open")
        if not (on_behalf or offer.takes_answers(arrived)):
            message = _("The deadline has passed, so this answer was not recorded.")
            raise ValidationError(message, code="too-late")
        if seen not in (None, terms_mark(offer, ranking)):
            message = _("Your topics changed while this page was open. Nothing was recorded.")
            raise ValidationError(message, code="stale")
        if cut is not None and not 0 <= cut < ranking.worst_rank(offer):
            message = _("Declining gives up at least the offer’s last-ranked topics.")
            raise field_error("cut", message, code="bad-cut")
        move(actor, run, student, offer, status, cut=cut, reason=reason)


def withdraw(actor: User, student: Student, *, reason: str = "", seen: str | None = None) -> None:
    """Leave the competition, at any time. `seen` is the `promise_mark` that the page showed."""
    with locked_run(student.campaign) as run:
        acts_for(actor, student, reason)
        standing = standing_of(student)
        if standing and standing.left:
            return
        offer = run.offers.promises().filter(student=student).first()
        if seen not in (None, promise_mark(offer)):
            message = _("Your situation changed while this page was open. Read it again.")
            raise ValidationError(message, code="stale")
        move(actor, run, student, offer, Status.WITHDRAWN, reason=reason)


def note_opened(actor: User, offer: Offer) -> None:
    """The student has the offer before them, so its mail was not lost."""
    if offer.is_open and not offer.opened_at:
        unopened = Offer.objects.filter(pk=offer.pk, student__user=actor, opened_at=None)
        # Pages read in a transaction that cannot write.
        transaction.on_commit(lambda: unopened.update(opened_at=timezone.now()))


def terms_mark(offer: Offer, ranking: Ranking | None = None) -> str:
    """Differs once the offer is widened, or one of its topics is withdrawn or freed."""
    ranking = ranking or Ranking(offer.student)
    withdrawn = sum(pair.topic.status == Topic.Status.WITHDRAWN for pair in ranking.pairs)
    filled = "".join(f"-{pair.topic_id}" for pair in ranking.filled_in(offer))
    return f"{offer.topics}-{withdrawn}{filled}"


def promise_mark(offer: Offer | None) -> str:
    return f"{offer.pk}-{offer.status}" if offer else "none"


def acts_for(actor: User, student: Student, reason: str) -> bool:
    """Whether it is the chair, for the student. Ask under the lock: an address can be corrected."""
    student.refresh_from_db(fields=["user"])
    if actor.pk == student.user_id:
        return False
    require_reason(actor, student.campaign, reason)
    return True


def move(
    actor: User | None,
    run: Run,
    student: Student,
    offer: Offer | None,
    status: Offer.Status,
    *,
    cut: int | None = None,
    reason: str = "",
) -> None:
    """Every way in which a promise is taken up or ends. Call it under the lock."""
    chair = actor if actor and actor.pk != student.user_id else None
    before = {"offer": offer.pk, "status": offer.status} if offer else {}
    was_accepted = offer is not None and offer.status == Status.ACCEPTED
    if offer:
        if not offer.can_move(status):
            raise ValidationError(_("This offer is no longer open."), code="not-open")
        offer.status, offer.cut, offer.recorded_by = status, cut, chair
        offer.moved_at = timezone.now()
        offer.accepted_at = offer.moved_at if status == Status.ACCEPTED else offer.accepted_at
        offer.save(update_fields=["status", "cut", "recorded_by", "moved_at", "accepted_at"])
        if chair or not settings.SENDS_MAIL:  # else it would come later, and ask for an answer
            notices.mails_about(offer).unsent().delete()
        else:
            outbox.note_settled(notices.mails_about(offer))
    if status != Status.ACCEPTED:
        left = "" if status == Status.DECLINED else status.value
        Standing.objects.update_or_create(student=student, defaults={"cut": cut or 0, "left": left})
    standing_answers.end(StandingAnswer.objects.filter(student=student))
    history.append(run, _event(status, student.pk, cut or 0))

    after: dict[str, object] = {"status": status}
    if cut is not None:
        after["cut"] = cut
    if chair and status in OUTCOMES.values():
        after["on_behalf"] = True
    campaign, action = run.campaign, ACTIONS[status]
    entry = log(
        campaign, actor, action, student_id=student.pk, before=before, after=after, note=reason
    )
    _send_receipt(run, student, offer, status, chair=chair, reason=reason)
    if status == Status.REVOKED:
        notices.tell_of_change(entry)
    elif was_accepted:
        notices.tell_chairs(campaign, "dropped_out", about=[offer] if offer else [], run=run)
    if offer and offer.awarded:
        supervisor = campaign.supervisors.filter(topics=offer.awarded)
        notices.tell_supervisors(campaign, supervisor, "award_ended", topic=offer.awarded)
    wake(run)


def _event(status: Offer.Status, student: int, cut: int) -> engine.Event:
    match status:
        case Status.ACCEPTED:
            return engine.Accepted(student)
        case Status.DECLINED:
            return engine.Declined(student, cut)
        case Status.WITHDRAWN:
            return engine.Withdrew(student)
        case Status.EXPIRED:
            return engine.Expired(student)
        case _:
            return engine.Revoked(student)


def _send_receipt(
    run: Run, student: Student, offer: Offer | None, status: Offer.Status, **context: object
) -> None:
    ranking = Ranking(student, run)
    if offer and status == Status.ACCEPTED:
        context["topics"] = [pair.topic for pair in ranking.offered(offer)]
        context["filled"] = [pair.topic for pair in ranking.filled_in(offer)]
    elif offer and status == Status.DECLINED:
        kept = ranking.sift(ranking.wanted(offer.cut))
        context["topics"] = [pair.topic for pair in kept.possible]
        context["filled"] = [pair.topic for pair in kept.filled]
    notices.tell_student(run.campaign, student, status.value, at=timezone.now(), **context)
