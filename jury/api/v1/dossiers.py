"""An application as staff read it, and what the chair asks of one student or allows them."""

from datetime import datetime

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from rest_framework import serializers

from grants.accounts.models import User
from grants.campaigns.access import JURY
from grants.campaigns.models import Topic
from grants.site.http import download
from jury.api.endpoints import (
    CHAIR,
    EVERYONE,
    FILE,
    SUPERVISOR,
    Endpoint,
    StudentEndpoint,
    operation,
)
from jury.api.fields import Moment, Reason, Related, Shape
from jury.api.v1.call import QuestionSerializer, RequirementSerializer
from jury.applications import following
from jury.applications.dossier import Dossier, dossier_of, readable_letters
from jury.supervision.selectors import applicants_to, own_topics
from students.documents import pdf_name
from students.documents.models import Requirement
from students.documents.slots import Slot, find_slot, key_of
from students.models import Document, Student
from students.progress import Progress, State, states_of
from students.referees.models import Letter
from students.selectors import readable_documents


class DocumentSerializer(Shape):
    id = serializers.IntegerField()
    name = serializers.CharField()
    size = serializers.IntegerField(help_text="In bytes.")
    added_at = Moment()


class RecallSerializer(Shape):
    """The chair asks for a document again. The application is incomplete until a new file comes."""

    reason = Reason(help_text="The student reads it.")
    until = Moment(help_text="It may be after applications close.")


class AskedDocumentSerializer(Shape):
    requirement = RequirementSerializer()
    topic = serializers.IntegerField(source="topic.pk", allow_null=True)
    document = DocumentSerializer(allow_null=True)
    recall = RecallSerializer(allow_null=True)


class AnsweredQuestionSerializer(Shape):
    question = QuestionSerializer()
    value = serializers.CharField(help_text="Empty while there is no answer.")


class NamedRefereeSerializer(Shape):
    id = serializers.IntegerField()
    name = serializers.CharField()
    email = serializers.CharField(source="user.email")
    asked_at = Moment(help_text="Or last reminded.")
    declined_at = Moment(allow_null=True)
    arrived_at = Moment(allow_null=True, help_text="When their letter came.")


class ReferencesSerializer(Shape):
    count = serializers.IntegerField(source="terms.count", help_text="Of letters asked for.")
    due = Moment(allow_null=True)
    referees = NamedRefereeSerializer(many=True)


class ContentsSerializer(Shape):
    """What a student has given besides their ranking."""

    documents = AskedDocumentSerializer(many=True, help_text="Those that the call asks for.")
    other_documents = DocumentSerializer(many=True)
    answers = AnsweredQuestionSerializer(many=True, help_text="Less those hidden from you.")
    references = ReferencesSerializer(
        allow_null=True, help_text="Null for a supervisor or a recused juror, or if none is asked."
    )


class DossierSerializer(ContentsSerializer):
    """What a student has given besides their ranking, and where their application stands."""

    student = serializers.IntegerField(source="student.pk")
    number = serializers.CharField(source="student.number", help_text="Of the application.")
    state = serializers.ChoiceField(State.values)
    deadline = Moment(source="student.deadline", allow_null=True, help_text="This student’s own.")


class SlotFilter(Shape):
    topic = Related(
        lambda campaign: campaign.topics,
        required=False,
        help_text="Where the document is asked for each topic.",
    )


class MoreTimeSerializer(Shape):
    until = Moment(allow_null=True, help_text="Null puts them back on the campaign’s deadline.")
    reason = Reason(help_text="For the log, which the whole jury reads.")


def contents(read: Dossier | Progress) -> dict[str, object]:
    return {
        "documents": read.slots,
        "other_documents": read.other_documents,
        "answers": [{"question": q, "value": a.value if a else ""} for q, a in read.answers],
        "references": read.references,
    }


def with_state(student: Student, read: Dossier | Progress) -> dict[str, object]:
    state = states_of(student.campaign, [student])[student.pk]
    return contents(read) | {"student": student, "state": state}


def staff_dossier(reader: User, student: Student) -> dict[str, object]:
    return with_state(student, dossier_of(reader, student))


class OneDossier(StudentEndpoint):
    @operation("Read a dossier", JURY, gives=DossierSerializer)
    def get(self, student: Student) -> dict[str, object]:
        return staff_dossier(self.user, student)


class ApplicantDossier(Endpoint):
    def find(self, topic_id: int, student_id: int) -> tuple[Student, Topic]:
        topic = get_object_or_404(own_topics(self.user, self.campaign), pk=topic_id)
        return get_object_or_404(applicants_to(topic), student__pk=student_id).student, topic

    @operation("Read the dossier of your applicant", SUPERVISOR, gives=ContentsSerializer)
    def get(self, pair: tuple[Student, Topic]) -> dict[str, object]:
        """Without anything that tells of their other topics."""
        return contents(dossier_of(self.user, *pair))


class OneDocument(Endpoint):
    def find(self, document_id: int) -> Document:
        return get_object_or_404(readable_documents(self.user, self.campaign), pk=document_id)

    @operation("Download a document", EVERYONE, gives=FILE, media="application/pdf")
    def get(self, document: Document) -> HttpResponse:
        """The jury reads all; a student, their own; a supervisor, those of their applicants."""
        return download(bytes(document.content), document.name)


class ReferenceLetter(Endpoint):
    def find(self, referee_id: int) -> Letter:
        return get_object_or_404(readable_letters(self.user, self.campaign), referee__pk=referee_id)

    @operation("Download a reference", JURY, gives=FILE, media="application/pdf")
    def get(self, letter: Letter) -> HttpResponse:
        """By the referee’s id. Not for a juror who is recused from the student."""
        return download(bytes(letter.content), pdf_name(letter.referee.name))


class OneRecall(Endpoint):
    def find(self, student_id: int, requirement_id: int) -> tuple[Student, Requirement]:
        student = self.student(student_id)
        return student, get_object_or_404(self.campaign.requirements, pk=requirement_id)

    def slot(self, student: Student, requirement: Requirement, topic: Topic | None) -> Slot:
        if slot := find_slot(student, key_of(requirement, topic)):
            return slot
        raise Http404

    @operation(
        "Ask for a document again",
        CHAIR,
        query=SlotFilter,
        takes=RecallSerializer,
        gives=DossierSerializer,
    )
    def put(
        self,
        asked: tuple[Student, Requirement],
        reason: str,
        until: datetime,
        topic: Topic | None = None,
    ) -> dict[str, object]:
        """The student is mailed. Offers cannot be launched while you wait. Safe to send twice."""
        slot = self.slot(*asked, topic)
        following.recall_document(self.user, slot.student, slot.key, reason=reason, until=until)
        return staff_dossier(self.user, slot.student)

    @operation("Stop asking for a document again", CHAIR, query=SlotFilter)
    def delete(self, asked: tuple[Student, Requirement], topic: Topic | None = None) -> None:
        slot = self.slot(*asked, topic)
        following.cancel_recall(self.user, slot.student, slot.key)


class MoreTime(StudentEndpoint):
    @operation("Allow more time", CHAIR, takes=MoreTimeSerializer, gives=DossierSerializer)
    def put(self, student: Student, until: datetime | None, reason: str) -> dict[str, object]:
        """The student is mailed, and can change their whole application until then."""
        following.allow_more_time(self.user, student, until=until, reason=reason)
        return staff_dossier(self.user, student)
