"""The places in an application for the documents that are asked for."""

from dataclasses import dataclass

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from grants.campaigns.models import Campaign, Topic
from students.documents.models import Recall, Requirement
from students.models import Candidacy, Document, Student


@dataclass(frozen=True)
class Slot:
    student: Student
    requirement: Requirement
    topic: Topic | None
    document: Document | None
    recall: Recall | None

    def __str__(self) -> str:
        if not self.topic:
            return self.requirement.name
        return _("%(document)s, for “%(topic)s”") % {
            "document": self.requirement,
            "topic": self.topic,
        }

    @property
    def key(self) -> str:
        """Names it in an address."""
        return key_of(self.requirement, self.topic)

    @property
    def url(self) -> str:
        return reverse("applications:attach", args=[self.student.campaign_id, self.key])

    @property
    def is_missing(self) -> bool:
        return bool(self.recall) or (self.requirement.required and not self.document)

    @property
    def is_open(self) -> bool:
        recalled = self.recall and timezone.now() <= self.recall.until
        return self.student.may_edit or bool(recalled and not self.student.campaign.launched_at)


def key_of(requirement: Requirement, topic: Topic | None) -> str:
    return f"{requirement.pk}-{topic.pk}" if topic else str(requirement.pk)


def slots_of(student: Student) -> list[Slot]:
    if not (requirements := list(student.campaign.requirements.all())):
        return []
    topics: list[Topic | None] = [candidacy.topic for candidacy in student.ranking()]
    documents = {(each.requirement_id, each.topic_id): each for each in student.attachments()}
    recalls = {(each.requirement_id, each.topic_id): each for each in student.recalls.all()}
    slots = []
    for requirement in requirements:
        for topic in topics if requirement.per_topic else [None]:
            key = requirement.pk, topic.pk if topic else None
            slots.append(Slot(student, requirement, topic, documents.get(key), recalls.get(key)))
    return slots


def find_slot(student: Student, key: str) -> Slot | None:
    return next((slot for slot in slots_of(student) if slot.key == key), None)


def other_documents(student: Student, slots: list[Slot]) -> QuerySet[Document]:
    return student.attachments().exclude(pk__in=[s.document.pk for s in slots if s.document])


def open_recalls() -> QuerySet[Recall]:
    """One about a topic lapses while the student does not apply to it."""
    applies = Candidacy.objects.filter(student=OuterRef("student"), topic=OuterRef("topic"))
    return Recall.objects.filter(Q(topic=None) | Exists(applies))


def lacking(campaign: Campaign) -> Q:
    """The students with a slot that `is_missing`."""
    found = Q(pk__in=open_recalls().filter(requirement__campaign=campaign).values("student"))
    for requirement in campaign.requirements.filter(required=True):
        given = requirement.documents.all()
        if requirement.per_topic:
            own = given.filter(student=OuterRef("student"), topic=OuterRef("topic"))
            found |= Q(Exists(Candidacy.objects.filter(~Exists(own), student=OuterRef("pk"))))
        else:
            found |= ~Q(Exists(given.filter(student=OuterRef("pk"))))
    return found
