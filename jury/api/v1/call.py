"""What the call asks for. Students read it in their own dossier."""

from typing import Any

from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from rest_framework import serializers

from jury.api.endpoints import CHAIR, Endpoint, operation
from jury.api.fields import ModelShape, Related, Shape
from jury.applications import call
from students.documents.models import Requirement
from students.funding.models import Group
from students.questions.models import Question
from students.questions.selectors import questions_of
from students.referees.models import ReferenceTerms

MOST_CHOICE_CHARACTERS = 10_000


class RequirementSerializer(ModelShape):
    """A document that the call asks for."""

    class Meta:
        model = Requirement
        fields = ["id", "name", "guidance", "required", "per_topic"]
        extra_kwargs = {"per_topic": {"help_text": "One is asked for each topic applied to."}}


class Lines(serializers.ListField):
    def to_representation(self, text: Any) -> list[str]:
        return list(text.splitlines())


class QuestionSerializer(ModelShape):
    choices = Lines(
        child=serializers.CharField(), required=False, help_text="For the kind `choice` only."
    )
    hidden = serializers.BooleanField(
        source="is_hidden",
        read_only=True,
        help_text="Its answers lead to a hidden group, so jurors and supervisors read none.",
    )

    class Meta:
        model = Question
        fields = ["id", "text", "guidance", "kind", "choices", "required", "hidden"]

    def validate_choices(self, choices: list[str]) -> str:
        whole = serializers.CharField(max_length=MOST_CHOICE_CHARACTERS, allow_blank=True)
        return str(whole.run_validation("\n".join(choices)))


class PlacementSerializer(Shape):
    answer = serializers.CharField(help_text="One of the choices, or `yes` or `no`.")
    group = Related(
        lambda campaign: campaign.groups.filter(kind=Group.Kind.STUDENTS), allow_null=True
    )


class PlacementsSerializer(Shape):
    placements = PlacementSerializer(many=True)


class ReferenceTermsSerializer(ModelShape):
    class Meta:
        model = ReferenceTerms
        fields = ["count", "guidance", "due"]
        extra_kwargs = {"due": {"help_text": "If null, when applications close."}}


class Requirements(Endpoint):
    @operation("List requirements", CHAIR, gives=RequirementSerializer, paged=True)
    def get(self) -> list[Requirement]:
        return self.page(self.campaign.requirements.all())

    @operation(
        "Add a requirement",
        CHAIR,
        takes=RequirementSerializer,
        gives=RequirementSerializer,
        status=201,
    )
    def post(self, **fields: Any) -> Requirement:
        """Like any change of the call, it mails those whose application it makes incomplete."""
        return call.save_requirement(self.user, Requirement(campaign=self.campaign), **fields)


class OneRequirement(Endpoint):
    def find(self, requirement_id: int) -> Requirement:
        return get_object_or_404(self.campaign.requirements, pk=requirement_id)

    @operation("Read a requirement", CHAIR, gives=RequirementSerializer)
    def get(self, requirement: Requirement) -> Requirement:
        return requirement

    @operation(
        "Edit a requirement", CHAIR, takes=RequirementSerializer, gives=RequirementSerializer
    )
    def patch(self, requirement: Requirement, **fields: Any) -> Requirement:
        return call.save_requirement(self.user, requirement, **fields)

    @operation("Remove a requirement", CHAIR)
    def delete(self, requirement: Requirement) -> None:
        """What students have attached stays, among their other documents."""
        call.remove_requirement(self.user, requirement)


class Questions(Endpoint):
    @operation("List questions", CHAIR, gives=QuestionSerializer, paged=True)
    def get(self) -> list[Question]:
        return self.page(questions_of(self.campaign))

    @operation(
        "Add a question", CHAIR, takes=QuestionSerializer, gives=QuestionSerializer, status=201
    )
    def post(self, **fields: Any) -> Question:
        return call.save_question(self.user, Question(campaign=self.campaign), **fields)


class QuestionEndpoint(Endpoint):
    def find(self, question_id: int) -> Question:
        return get_object_or_404(self.campaign.questions, pk=question_id)


class OneQuestion(QuestionEndpoint):
    @operation("Read a question", CHAIR, gives=QuestionSerializer)
    def get(self, question: Question) -> Question:
        return question

    @operation("Edit a question", CHAIR, takes=QuestionSerializer, gives=QuestionSerializer)
    def patch(self, question: Question, **fields: Any) -> Question:
        """Once it has answers, its kind stays, and so does each choice that was picked."""
        return call.save_question(self.user, question, **fields)

    @operation("Remove a question", CHAIR)
    def delete(self, question: Question) -> None:
        """Its answers go. Nobody leaves a group."""
        call.remove_question(self.user, question)


class Placements(QuestionEndpoint):
    @operation("Read where answers lead", CHAIR, gives=PlacementsSerializer)
    def get(self, question: Question) -> dict[str, object]:
        return self.listed(question)

    @operation(
        "Set where answers lead", CHAIR, takes=PlacementsSerializer, gives=PlacementsSerializer
    )
    def put(self, question: Question, placements: list[dict[str, Any]]) -> dict[str, object]:
        """An answer puts the student into that group, also if it was given already."""
        groups = {each["answer"]: each["group"] for each in placements}
        if len(groups) < len(placements) or groups.keys() - question.options.keys():
            problem = _("Give only answers that can be picked for this question, each once.")
            raise serializers.ValidationError({"placements": problem})
        call.set_placements(self.user, question, groups=groups)
        return self.listed(question)

    def listed(self, question: Question) -> dict[str, object]:
        return {"placements": question.placements.select_related("group").order_by("pk")}


class Terms(Endpoint):
    @operation("Read the terms of references", CHAIR, gives=ReferenceTermsSerializer)
    def get(self) -> ReferenceTerms:
        return ReferenceTerms.of(self.campaign)

    @operation(
        "Edit the terms of references",
        CHAIR,
        takes=ReferenceTermsSerializer,
        gives=ReferenceTermsSerializer,
    )
    def patch(self, **fields: Any) -> ReferenceTerms:
        """How many letters each applicant needs, what they should say, and by when."""
        call.set_references(self.user, self.campaign, **fields)
        return ReferenceTerms.of(self.campaign)
