"""Reading a run without the engine."""

from collections.abc import Iterable
from functools import cached_property

from django.db.models import Max, QuerySet

from grants.campaigns.models import Topic
from protocols.announced import Announced, Sifted
from protocols.models import Offer, Run, Standing
from students.models import Candidacy, Student
from students.selection.selectors import released_notices


def standing_of(student: Student) -> Standing | None:
    return Standing.objects.filter(student=student).first()


def waiting_students(run: Run) -> QuerySet[Student]:
    """Those who hold no promise and still hope for one, as far as they can know."""
    students = run.campaign.students.filter(pk__in=Candidacy.objects.values("student"))
    holders = run.offers.promises().values("student")
    students = students.exclude(pk__in=released_notices(run.campaign).values("student"))
    return students.exclude(pk__in=holders).exclude(standing__cut=0).select_related("user")


class Ranking:
    """A student's list, read once for all that a page or an answer asks of it."""

    def __init__(self, student: Student, run: Run | None = None) -> None:
        self._student, self._run = student, run

    @cached_property
    def _announced(self) -> Announced:
        return Announced(self._student.campaign_id, self._run)

    @cached_property
    def pairs(self) -> list[Candidacy]:
        return list(_ranking(self._student))

    def offered(self, offer: Offer) -> list[Candidacy]:
        """The topics that an offer may still give."""
        return self._on(self._announced.possible_in(offer))

    def filled_in(self, offer: Offer) -> list[Candidacy]:
        """Its other topics, which announced awards have filled."""
        return self._on(self._announced.filled_in(offer))

    def worst_rank(self, offer: Offer) -> int:
        return max(pair.rank for pair in self._on(offer.topics))

    def wanted(self, cut: int | None) -> list[Candidacy]:
        return _wanted(self.pairs, cut)

    def sift(self, pairs: list[Candidacy]) -> Sifted:
        return self._announced.sift(self._student.pk, pairs)

    def _on(self, topics: list[int]) -> list[Candidacy]:
        return [pair for pair in self.pairs if pair.topic_id in topics]


def offered(offer: Offer) -> list[Candidacy]:
    return Ranking(offer.student).offered(offer)


def still_wanted(student: Student, cut: int | None) -> list[Candidacy]:
    """By the student's own word alone: what the jury thinks of these topics stays unsaid."""
    return _wanted(_ranking(student), cut)


def worst_rank(offer: Offer) -> int:
    pairs = Candidacy.objects.filter(student=offer.student_id, topic__in=offer.topics)
    return int(pairs.aggregate(worst=Max("rank"))["worst"])


def _wanted(pairs: Iterable[Candidacy], cut: int | None) -> list[Candidacy]:
    approved = (pair for pair in pairs if pair.topic.status == Topic.Status.APPROVED)
    return [pair for pair in approved if cut is None or pair.rank <= cut]


def _ranking(student: Student) -> QuerySet[Candidacy]:
    return student.candidacies.select_related("topic__supervisor").order_by("rank", "id")
