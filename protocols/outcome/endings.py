"""What a student without a grant did or went through, so that each reads their own story."""

from enum import StrEnum

from django.db.models import QuerySet

from protocols.models import Offer, Standing
from students.models import Candidacy, Student

Status, Left = Offer.Status, Standing.Left


class Ending(StrEnum):
    NO_OFFER = "no-offer"
    NO_RANKING = "no-ranking"
    GAVE_UP_TOPICS = "gave-up-topics"
    DECLINED_AND_WAITED = "declined-and-waited"
    DECLINED_AND_LEFT = "declined-and-left"
    DECLINED_THEN_WITHDREW = "declined-then-withdrew"
    GAVE_UP_GRANT = "gave-up-grant"
    WITHDREW = "withdrew"
    NO_ANSWER = "no-answer"
    REVOKED = "revoked"


def endings_of(students: QuerySet[Student]) -> dict[int, Ending]:
    """For those of these students who hold no promise."""
    ids = students.values("pk")
    offers = Offer.objects.made().filter(student__in=ids).only("student", "status", "accepted_at")
    last = {offer.student_id: offer for offer in offers}
    standings = {standing.pk: standing for standing in Standing.objects.filter(student__in=ids)}
    ranked = set(Candidacy.objects.filter(student__in=ids).values_list("student", flat=True))
    return {
        pk: _ending(standings.get(pk), last.get(pk), ranked=pk in ranked, retracted=bool(retracted))
        for pk, retracted in students.values_list("pk", "retracted_at")
        if pk not in last or last[pk].status not in (Status.OPEN, Status.ACCEPTED)
    }


def ending_of(student: Student) -> Ending | None:
    return endings_of(Student.objects.filter(pk=student.pk)).get(student.pk)


def _ending(
    standing: Standing | None, last: Offer | None, *, ranked: bool, retracted: bool
) -> Ending:
    if not ranked:
        return Ending.WITHDREW if retracted or standing else Ending.NO_RANKING
    if standing is None:  # also one who was given their whole list back
        return Ending.NO_OFFER
    if standing.left == Left.NO_ANSWER:
        return Ending.NO_ANSWER
    if standing.left == Left.REVOKED:
        return Ending.REVOKED
    if last and last.status == Status.DECLINED:
        if standing.left:
            return Ending.DECLINED_THEN_WITHDREW
        return Ending.DECLINED_AND_WAITED if standing.cut else Ending.DECLINED_AND_LEFT
    if standing.cut:
        return Ending.GAVE_UP_TOPICS
    if last and last.status == Status.WITHDRAWN:
        return Ending.GAVE_UP_GRANT if last.accepted_at else Ending.DECLINED_AND_LEFT
    return Ending.WITHDREW
