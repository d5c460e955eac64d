"""Reading a run without the engine."""

from django.db.models import Max, QuerySet

from grants.campaigns.models import Topic
from protocols.announced import Announced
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


def offered(offer: Offer) -> list[Candidacy]:
    """The topics that an offer may still give."""
    possible = Announced(offer.student.campaign_id).possible_in(offer)
    return list(_ranking(offer.student).filter(topic__in=possible))


def filled_in(offer: Offer) -> list[Candidacy]:
    """Its other topics, which announced awards have filled."""
    filled = Announced(offer.student.campaign_id).filled_in(offer)
    return list(_ranking(offer.student).filter(topic__in=filled))


def still_wanted(student: Student, cut: int | None) -> list[Candidacy]:
    """By the student's own word alone: what the jury thinks of these topics stays unsaid."""
    pairs = _ranking(student).filter(topic__status=Topic.Status.APPROVED)
    return list(pairs if cut is None else pairs.filter(rank__lte=cut))


def worst_rank(offer: Offer) -> int:
    pairs = Candidacy.objects.filter(student=offer.student_id, topic__in=offer.topics)
    return int(pairs.aggregate(worst=Max("rank"))["worst"])


def _ranking(student: Student) -> QuerySet[Candidacy]:
    return student.candidacies.select_related("topic__supervisor").order_by("rank", "id")
