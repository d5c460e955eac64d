from django.db.models import Q, QuerySet

from grants.accounts.models import User
from grants.campaigns.access import JURY, roles_of
from grants.campaigns.models import Action, Campaign, Topic
from grants.site.database.folding import matching
from students.models import Document, Student


def find_topics(topics: QuerySet[Topic], query: str) -> QuerySet[Topic]:
    found = matching(topics, query, "title", "description", "supervisor__name")
    return found.select_related("supervisor")


def find_students(students: QuerySet[Student], query: str) -> QuerySet[Student]:
    return matching(students, query, "name", "reference", "user__email")


def topics_open_to(student: Student) -> QuerySet[Topic]:
    """The approved topics, and any other that is already on this student's list."""
    listed = Q(pk__in=student.candidacies.values("topic"))
    return student.campaign.topics.filter(Q(status=Topic.Status.APPROVED) | listed)


def changed_by_jury(student: Student) -> bool:
    """Whether the list has been changed for them since their last receipt."""
    if not student.applied_at:
        return False
    since = student.campaign.entries.filter(student_id=student.pk, at__gt=student.applied_at)
    return since.filter(action=Action.RANKING_SAVED).exists()


def readable_documents(user: User, campaign: Campaign) -> QuerySet[Document]:
    """The jury reads all; a student, their own; a supervisor, those of their applicants.

    Not those written for someone else's topic, which would tell where else they applied.
    """
    documents = Document.objects.filter(student__campaign=campaign)
    if not roles_of(user, campaign).isdisjoint(JURY):
        return documents
    applicants = campaign.students.filter(candidacies__topic__supervisor__user=user)
    supervised = Q(student__in=applicants) & (Q(topic=None) | Q(topic__supervisor__user=user))
    return documents.filter(Q(student__user=user) | supervised)
