from django.db.models import Exists, OuterRef, Q, QuerySet

from grants.campaigns.models import Campaign
from students.models import Student
from students.questions.models import Answer, Question


def questions_of(campaign: Campaign) -> QuerySet[Question]:
    return campaign.questions.prefetch_related("placements__group")


def answers_of(student: Student, *, hidden_too: bool) -> list[tuple[Question, Answer | None]]:
    """Each question with its answer. Only the student and the chair read the hidden ones."""
    questions = [q for q in questions_of(student.campaign) if hidden_too or not q.is_hidden]
    if not questions:
        return []
    answers = {each.question_id: each for each in student.answers.select_related("question")}
    return [(question, answers.get(question.pk)) for question in questions]


def lacking(campaign: Campaign) -> Q:
    """The students who have left a required question unanswered."""
    found = Q(pk__in=[])
    for question in campaign.questions.filter(required=True):
        found |= ~Q(Exists(question.answers.filter(student=OuterRef("pk"))))
    return found
