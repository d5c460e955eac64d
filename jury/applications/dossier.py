"""An application as one member of staff may read it."""

from dataclasses import dataclass, replace

from django.db.models import QuerySet

from grants.accounts.models import User
from grants.campaigns.access import JURY, is_chair, roles_of
from grants.campaigns.models import Campaign, Role, Topic
from jury.scoring.recusal import sight_of
from students.documents.slots import Slot, other_documents, slots_of
from students.funding.models import Group
from students.models import Document, Student
from students.questions.models import Answer, Question
from students.questions.selectors import answers_of
from students.questions.storing import implied
from students.referees.models import Letter
from students.referees.selectors import References, references_of


@dataclass(frozen=True)
class Dossier:
    slots: list[Slot]
    other_documents: list[Document]
    answers: list[tuple[Question, Answer | None]]
    references: References | None
    """None for a supervisor, and for a juror who is recused from the student."""


def dossier_of(user: User, student: Student, topic: Topic | None = None) -> Dossier:
    """With a topic, as its supervisor reads it: nothing that tells of other topics."""
    roles, slots = roles_of(user, student.campaign), slots_of(student)
    others = list(other_documents(student, slots))
    if topic or roles.isdisjoint(JURY):
        answers = answers_of(student, hidden_too=False)
        slots = [replace(slot, recall=None) for slot in slots if slot.topic in (None, topic)]
        others = [each for each in others if each.topic_id in (None, topic and topic.pk)]
        return Dossier(slots, others, answers, None)
    references = references_of(student)
    asked = references.terms.count or references.referees
    readable = asked and student.pk not in sight_of(user, student.campaign).hidden_students
    answers = answers_of(student, hidden_too=Role.CHAIR in roles)
    return Dossier(slots, others, answers, references if readable else None)


def readable_letters(user: User, campaign: Campaign) -> QuerySet[Letter]:
    """For a member of the jury."""
    letters = Letter.objects.filter(referee__student__campaign=campaign)
    return letters.exclude(referee__student__in=sight_of(user, campaign).hidden_students)


@dataclass(frozen=True)
class Membership:
    group: Group
    is_member: bool
    by_answers: bool


def memberships_of(user: User, student: Student) -> list[Membership]:
    """For the chair: each group that an answer can lead to."""
    groups = student.campaign.groups.filter(placements__isnull=False).distinct()
    if not (groups and is_chair(user, student.campaign)):
        return []
    actual = set(student.groups.all())
    answered = {group for group, _student in implied(Student.objects.filter(pk=student.pk))}
    return [Membership(group, group in actual, group.pk in answered) for group in groups]
