from datetime import timedelta

from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from grants.accounts.models import User
from grants.campaigns.access import locked, preparing, require
from grants.campaigns.audit import log
from grants.campaigns.models import Action, Campaign, Role
from grants.mail import outbox
from grants.site.refusals import field_error
from protocols import engine, history, standing_answers
from protocols.access import run_of
from protocols.announced import sift
from protocols.answering import acts_for
from protocols.models import Standing, StandingAnswer
from protocols.selectors import still_wanted
from protocols.standing_answers import Acceptance, answer_of, cut_of, hindrance
from protocols.tasks import wake
from students.access import read_again
from students.models import Candidacy, Student

SECOND_CLICK = timedelta(minutes=1)
BETWEEN_INVITATIONS = timedelta(days=1)


def give(
    actor: User,
    student: Student,
    *,
    cut: int | None = None,
    accept: bool = False,
    reason: str = "",
    seen: str | None = None,
) -> StandingAnswer:
    """Keep the ranks down to `cut`, or all that are left, and perhaps accept an offer on them.

    The chair does it for a student by giving a reason. `seen` is the `mark` that the page showed.
    """
    campaign = student.campaign
    with locked(campaign):
        read_again(student)
        student.campaign = campaign
        by_chair, earlier = acts_for(actor, student, reason), answer_of(student)
        if earlier and _repeats(earlier, cut, accept):
            return earlier
        if problem := hindrance(student):
            raise problem
        if seen not in (None, mark(student)):
            message = _("The topics or the conditions have changed. Nothing was recorded.")
            raise ValidationError(message, code="stale")
        kept = _kept(student, cut, may_widen=by_chair and not campaign.launched_at)
        answer = _store(student, kept, accept=accept, by_chair=by_chair)
        after = {"cut": answer.cut, "accept": accept, **({"on_behalf": True} if by_chair else {})}
        log(campaign, actor, Action.STANDING_GIVEN, student_id=student.pk, after=after, note=reason)
        possible, filled = ([pair.topic for pair in pairs] for pairs in sift(student, kept))
        tell(student, "given", answer=answer, topics=possible, filled=filled)
        _tell_the_run(student, answer.cut)
    return answer


def mark(student: Student) -> str:
    """Differs once the conditions change, or the student's topics or their ranks."""
    ranks = [(pair.topic_id, pair.rank) for pair in still_wanted(student, cut_of(student))]
    return f"{student.campaign.conditions_version}-{ranks}"


def _repeats(earlier: StandingAnswer, cut: int | None, accept: bool) -> bool:
    """The first click may already have met its offer. Later on, the same answer is a renewal."""
    if earlier.state == Acceptance.USED:
        holds = earlier.student.offers.accepted().exists()
        return holds and accept and cut in (None, earlier.cut)
    recent = timezone.now() - earlier.given_at < SECOND_CLICK
    wanted = Acceptance.STANDS if accept else Acceptance.NONE
    same_topics = [pair.topic_id for pair in still_wanted(earlier.student, cut)] == earlier.kept
    return recent and same_topics and earlier.state == wanted


def _kept(student: Student, cut: int | None, *, may_widen: bool) -> list[Candidacy]:
    """Until the launch, the chair can mend a mistake. After it, they let the student back in."""
    left = still_wanted(student, cut_of(student))
    kept = left if cut is None else still_wanted(student, cut)
    if not kept:
        message = _("Keep at least one topic. To give them all up, withdraw.")
    elif len(kept) > len(left) and not may_widen:
        message = _("A topic that was given up is gone for good.")
    else:
        return kept
    raise field_error("cut", message, code="bad-cut")


def _store(
    student: Student, kept: list[Candidacy], *, accept: bool, by_chair: bool
) -> StandingAnswer:
    campaign, now, cut = student.campaign, timezone.now(), kept[-1].rank
    answer = StandingAnswer(
        student=student,
        cut=cut,
        kept=[pair.topic_id for pair in kept],
        given_up=[pair.topic_id for pair in still_wanted(student, None) if pair.rank > cut],
        acceptance=Acceptance.STANDS if accept else Acceptance.NONE,
        lapses_at=now + timedelta(days=campaign.standing_days) if accept else None,
        conditions_version=campaign.conditions_version,
        given_at=now,
        account=student.user,
        by_chair=by_chair,
    )
    answer.save()
    return answer


def _tell_the_run(student: Student, cut: int) -> None:
    run = run_of(student.campaign)
    if run is None:
        return  # the launch will
    if narrows := any(pair.rank > cut for pair in still_wanted(student, cut_of(student))):
        Standing.objects.update_or_create(student=student, defaults={"cut": cut})
        history.append(run, engine.Narrowed(student.pk, cut))
    if narrows or run.out_of_time:  # an offer that needs no time to answer can still be made
        wake(run)


def take_back(actor: User, student: Student, *, reason: str = "") -> None:
    """The next offer will then wait for an answer. Topics that were given up stay so."""
    campaign = student.campaign
    with locked(campaign):
        read_again(student)
        student.campaign = campaign
        by_chair, answer = acts_for(actor, student, reason), answer_of(student)
        if answer and answer.state == Acceptance.USED and student.offers.accepted().exists():
            message = _("An offer has come and was accepted. Only withdrawing undoes that.")
            raise ValidationError(message, code="holds-promise")
        if answer is None or answer.acceptance != Acceptance.STANDS:
            return
        answer.acceptance = Acceptance.TAKEN_BACK
        answer.save(update_fields=["acceptance"])
        after = {"acceptance": answer.acceptance, **({"on_behalf": True} if by_chair else {})}
        log(campaign, actor, Action.STANDING_ENDED, student_id=student.pk, after=after, note=reason)
        tell(student, "taken_back", chair=by_chair, at=timezone.now())


def invite(actor: User, campaign: Campaign) -> int:
    """Mail the students whose acceptance does not stand yet, and count them.

    After the launch, the mail that tells a student that they are waiting does this.
    """
    require(actor, campaign, Role.CHAIR)
    answered = standing_answers.answers_in(campaign).in_force()
    students = standing_answers.without_offer(campaign).exclude(pk__in=answered.values("pk"))
    path = reverse("answers:in-advance", args=[campaign.pk])
    # Before the lock: there may be thousands, and on SQLite every campaign's answers need it.
    mails = {
        user.pk: outbox.compose(
            user, "in_advance/mail/invitation.txt", campaign=campaign, path=path, with_key=True
        )
        for student in students.select_related("user")
        if (user := student.user) and user.is_active
    }
    with preparing(campaign):
        if problem := standing_answers.closed_to_answers(campaign):
            raise problem
        lately = campaign.entries.filter(at__gt=timezone.now() - BETWEEN_INVITATIONS)
        if lately.filter(action=Action.STANDING_INVITED).exists():
            message = _("The students were invited less than a day ago.")
            raise ValidationError(message, code="too-soon")
        due = [mails[user] for user in students.values_list("user", flat=True) if user in mails]
        if due:
            outbox.post(due)
            log(campaign, actor, Action.STANDING_INVITED, after={"students": len(due)})
    return len(due)


def tell(student: Student, name: str, *, with_key: bool = False, **context: object) -> None:
    if student.user:
        outbox.send(
            student.user,
            f"in_advance/mail/{name}.txt",
            context,
            campaign=student.campaign,
            path=reverse("answers:in-advance", args=[student.campaign_id]),
            with_key=with_key,
        )
