"""Answers given in advance, as a run reads them: a shorter list, then an acceptance."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from grants.campaigns.models import Campaign
from protocols import engine
from protocols.access import run_of
from protocols.models import Offer, Standing, StandingAnswer
from protocols.models.standing_answer import StandingAnswerQuerySet
from protocols.selectors import standing_of, still_wanted
from students.models import Candidacy, Student
from students.selection.selectors import notice_of, released_notices

Acceptance = StandingAnswer.Acceptance


def answers_in(campaign: Campaign) -> StandingAnswerQuerySet:
    return StandingAnswer.objects.filter(student__campaign=campaign).own()


def answer_of(student: Student) -> StandingAnswer | None:
    answer = StandingAnswer.objects.filter(student=student).own().first()
    if answer:
        answer.student = student
    return answer


def cut_of(student: Student) -> int | None:
    """The worst rank that the student still wants; None for all."""
    if student.campaign.launched_at:
        standing = standing_of(student)
        return standing.cut if standing else None
    answer = answer_of(student)
    if answer is None:
        return None
    return _cut([(p.topic_id, p.rank) for p in still_wanted(student, None)], answer.given_up)


def _cut(ranks: Sequence[tuple[int, int]], given_up: Sequence[int]) -> int | None:
    """If the jury has since edited the ranking, nothing goes that the student did not give up."""
    cut = max((rank for topic, rank in ranks if topic not in given_up), default=None)
    return cut if cut and any(rank > cut for _topic, rank in ranks) else None


def first_steps(campaign: Campaign) -> list[engine.Narrowed]:
    """What students have given up before the launch."""
    answers = answers_in(campaign).exclude(given_up=[]).order_by("pk")
    ranks = defaultdict(list)
    pairs = Candidacy.objects.filter(student__in=answers.values("pk"))
    pairs = pairs.filter(topic__in=campaign.topics.approved())
    for student, topic, rank in pairs.values_list("student", "topic", "rank"):
        ranks[student].append((topic, rank))
    return [
        engine.Narrowed(student, cut)
        for student, given_up in answers.values_list("pk", "given_up")
        if (cut := _cut(ranks[student], given_up))
    ]


def accepting(offers: Mapping[int, Sequence[int]]) -> set[int]:
    """Those of these students who have accepted in advance all that their offer may give."""
    answers = StandingAnswer.objects.filter(student__in=offers).in_force()
    return {s for s, kept in answers.values_list("pk", "kept") if set(offers[s]) <= set(kept)}


def end(answers: QuerySet[StandingAnswer], how: Acceptance = Acceptance.ENDED) -> None:
    """An acceptance is for the next offer of this wait, and never for a later one."""
    answers.filter(acceptance=Acceptance.STANDS).update(acceptance=how)


def without_offer(campaign: Campaign) -> QuerySet[Student]:
    """The students who can answer in advance, once the campaign takes such answers."""
    ranked = Candidacy.objects.filter(topic__in=campaign.topics.approved())
    return (
        campaign.students.filter(pk__in=ranked.values("student"))
        .exclude(pk__in=Offer.objects.promises().values("student"))
        .exclude(pk__in=Standing.objects.filter(cut=0).values("student"))
        .exclude(pk__in=released_notices(campaign).values("student"))
    )


def closed_to_answers(campaign: Campaign) -> ValidationError | None:
    if (run := run_of(campaign)) and run.is_closed:
        return ValidationError(_("The competition is over."), code="closed")
    closes = campaign.applications_close
    return _too_early() if not run and closes and timezone.now() <= closes else None


def _too_early() -> ValidationError:
    message = _("Answers in advance are taken once applications have closed.")
    return ValidationError(message, code="too-early")


def hindrance(student: Student) -> ValidationError | None:
    """Why the student cannot answer in advance now. It tells nothing that they cannot know."""
    if promise := student.offers.promises().first():
        if promise.is_open:
            message = _("An offer has come, and needs an answer of its own.")
        else:
            message = _("An offer has been accepted. Only withdrawing undoes that.")
        return ValidationError(message, code="holds-promise")
    if problem := closed_to_answers(student.campaign):
        return problem
    if student.may_edit:  # they were given more time
        return _too_early()
    if notice_of(student) or not still_wanted(student, cut_of(student)):
        return ValidationError(_("No topic is left to answer for."), code="no-topic")
    return None
