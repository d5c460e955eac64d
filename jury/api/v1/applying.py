"""A student's own dossier. Their ranking is sent to `application/`, in `students`."""

from typing import Any

from django.core.files import File
from django.shortcuts import get_object_or_404
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser

from grants.campaigns.models import Campaign, Topic
from jury.api.endpoints import STUDENT, Endpoint, operation
from jury.api.fields import LANGUAGES, Address, Related, Shape
from jury.api.v1.dossiers import DossierSerializer, SlotFilter, with_state
from jury.applications.call import MOST_QUESTIONS
from students import services
from students.documents.models import Requirement
from students.documents.pdfs import MOST_MEGABYTES
from students.documents.slots import key_of
from students.models import Document, Student
from students.progress import Progress
from students.referees.models import Referee


class OwnGroupSerializer(Shape):
    name = serializers.CharField()
    visible = serializers.BooleanField(help_text="Otherwise only you and the chair know of it.")


class OwnDossierSerializer(DossierSerializer):
    """Your dossier, with all that the call asks of you."""

    name = serializers.CharField(source="student.name")
    editable = serializers.BooleanField(source="student.may_edit")
    missing = serializers.ListField(
        child=serializers.CharField(), help_text="What is left for you to do, in words."
    )
    groups = OwnGroupSerializer(
        source="student.groups", many=True, help_text="Grants may be reserved or limited by group."
    )


class NameSerializer(Shape):
    name = serializers.CharField(max_length=200)


class GivenAnswerSerializer(Shape):
    question = Related(lambda campaign: campaign.questions)
    value = serializers.CharField(
        allow_blank=True,
        help_text="Always text: `yes`, `14.5`, `2001-03-26`. Empty takes the answer back.",
    )


class GivenAnswersSerializer(Shape):
    answers = serializers.ListField(child=GivenAnswerSerializer(), max_length=MOST_QUESTIONS)

    def validate_answers(self, given: list[dict[str, Any]]) -> dict[int, str]:
        answers = {each["question"].pk: each["value"] for each in given}
        if len(answers) < len(given):
            raise serializers.ValidationError(_("Give each question only once."))
        return answers


class AttachmentSerializer(SlotFilter):
    file = serializers.FileField(help_text=f"A PDF of at most {MOST_MEGABYTES} MB.")
    requirement = Related(
        lambda campaign: campaign.requirements,
        required=False,
        help_text="Left out for a document that the call does not name.",
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        requirement = attrs.get("requirement")
        if bool(attrs.get("topic")) != bool(requirement and requirement.per_topic):
            problem = _("Give a topic if the document is asked for each topic, and only then.")
            raise serializers.ValidationError({"topic": problem})
        return attrs


class RefereeSerializer(NameSerializer):
    email = Address(help_text="The jury sees it.")
    language = serializers.ChoiceField(
        LANGUAGES,
        default=get_language,
        help_text="Of our mails to them. By default, yours.",
    )


def own_dossier(student: Student) -> dict[str, object]:
    progress = Progress(student)
    return with_state(student, progress) | {"missing": [each.what for each in progress.missing]}


class Enrolment(Endpoint):
    def find(self, call_id: int) -> Campaign:
        return get_object_or_404(Campaign, pk=call_id, is_public=True)

    @operation("Start an application", takes=NameSerializer, gives=OwnDossierSerializer)
    def post(self, campaign: Campaign, name: str) -> dict[str, object]:
        """To a public campaign that takes applications, whose id is that of its call. You become
        one of its students. Safe to send twice."""
        return own_dossier(services.enrol(self.user, campaign, name=name))


class OwnDossier(Endpoint):
    @operation("Read your dossier", STUDENT, gives=OwnDossierSerializer)
    def get(self) -> dict[str, object]:
        return own_dossier(self.own_student())


class Name(Endpoint):
    @operation("Correct your name", STUDENT, takes=NameSerializer, gives=OwnDossierSerializer)
    def put(self, name: str) -> dict[str, object]:
        return own_dossier(services.enrol(self.user, self.campaign, name=name))


class Answers(Endpoint):
    @operation(
        "Save your answers", STUDENT, takes=GivenAnswersSerializer, gives=OwnDossierSerializer
    )
    def post(self, answers: dict[int, str]) -> dict[str, object]:
        """Questions that you leave out keep their answers. If one is refused, none is saved, and
        the error’s `field` has its question’s id, as in `question-7`."""
        services.save_answers(self.user, self.own_student(), answers=answers)
        return own_dossier(self.own_student())


class Documents(Endpoint):
    parser_classes = [MultiPartParser]

    @operation(
        "Attach your document", STUDENT, takes=AttachmentSerializer, gives=OwnDossierSerializer
    )
    def post(
        self,
        file: "File[bytes]",
        requirement: Requirement | None = None,
        topic: Topic | None = None,
    ) -> dict[str, object]:
        """For a requirement, it replaces the one that you sent before. Safe to send twice."""
        if requirement:
            services.fill_slot(self.user, self.own_student(), key_of(requirement, topic), file=file)
        else:
            services.add_document(self.user, self.own_student(), file=file)
        return own_dossier(self.own_student())


class OneDocument(Endpoint):
    def find(self, document_id: int) -> Document:
        return get_object_or_404(self.own_student().attachments(), pk=document_id)

    @operation("Remove your document", STUDENT)
    def delete(self, document: Document) -> None:
        services.remove_document(self.user, document)


class Referees(Endpoint):
    @operation("Name your referee", STUDENT, takes=RefereeSerializer, gives=OwnDossierSerializer)
    def post(self, **referee: Any) -> dict[str, object]:
        """They are mailed a link by which to send their letter. Safe to send twice."""
        services.name_referee(self.user, self.own_student(), **referee)
        return own_dossier(self.own_student())


class RefereeEndpoint(Endpoint):
    def find(self, referee_id: int) -> Referee:
        return get_object_or_404(self.own_student().referees, pk=referee_id)


class Replacement(RefereeEndpoint):
    @operation("Replace your referee", STUDENT, takes=RefereeSerializer, gives=OwnDossierSerializer)
    def post(self, old: Referee, **referee: str) -> dict[str, object]:
        """While their letter is awaited. Their link stops working."""
        services.name_referee(self.user, self.own_student(), instead_of=old, **referee)
        return own_dossier(self.own_student())


class Reminder(RefereeEndpoint):
    @operation("Remind your referee", STUDENT)
    def post(self, referee: Referee) -> None:
        """Twice at most, and once in a day."""
        services.remind_referee(self.user, referee)
