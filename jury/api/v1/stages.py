from typing import Any

from django.shortcuts import get_object_or_404
from rest_framework import serializers

from grants.campaigns.access import JURY
from jury.api.endpoints import CHAIR, Endpoint, operation
from jury.api.fields import ModelShape, Reason, Shape, Value
from jury.stages import services
from jury.stages.lists import Result, StageList
from jury.stages.marks import tallies_of
from jury.stages.rows import Row, places_in, rows_of
from jury.stages.summary import summary_of
from students.models import Student
from students.selection.models import Stage


class StageSerializer(ModelShape):
    pass_mark = Value(required=False, allow_null=True, help_text="A pair below it is out.")

    class Meta:
        model = Stage
        fields = ["id", *services.SETTINGS, "closed_at"]
        extra_kwargs = {
            "weight": {"help_text": "Of its mark in the value; 0 for a stage that only sifts."},
            "lets_through": {
                "help_text": "So many students, and all tied with the last. Null: all."
            },
        }


class ListedSerializer(Shape):
    student = serializers.IntegerField(source="student.pk")
    rank = serializers.IntegerField(allow_null=True)
    topic = serializers.IntegerField(source="topic.pk", help_text="Their best.")
    mark = Value(allow_null=True, help_text="On their best topic.")
    incomplete = serializers.BooleanField(help_text="One of their topics lacks a mark.")
    result = serializers.ChoiceField(
        Result.values, allow_null=True, help_text="Null for want of a mark."
    )
    by_hand = serializers.BooleanField()
    settled = serializers.BooleanField(help_text="If not, the result is what closing would give.")


class AmendmentSerializer(Shape):
    through = serializers.BooleanField(allow_null=True, help_text="Null leaves it to the rules.")
    reason = Reason()


class ShortfallSerializer(Shape):
    fund = serializers.CharField(help_text="Its name, or empty for all the grants together.")
    grants = serializers.IntegerField()
    usable = serializers.IntegerField(help_text="By the students who go through.")


class StageWarningsSerializer(Shape):
    shortfalls = ShortfallSerializer(many=True)
    deserted = serializers.ListField(
        child=serializers.CharField(), help_text="The titles of the topics that keep no applicant."
    )


class StageSummarySerializer(Shape):
    entered = serializers.IntegerField()
    through = serializers.IntegerField()
    out = serializers.IntegerField()
    unmarked = serializers.IntegerField(help_text="They keep the stage from closing.")
    late = serializers.IntegerField(help_text="They came after the close, and await another.")
    warnings = StageWarningsSerializer(allow_null=True, help_text="Null while marks lack.")


class Stages(Endpoint):
    @operation("List stages", JURY, gives=StageSerializer, paged=True)
    def get(self) -> list[Stage]:
        return self.page(self.campaign.stages.all())

    @operation("Add a stage", CHAIR, takes=StageSerializer, gives=StageSerializer, status=201)
    def post(self, **settings: Any) -> Stage:
        """It comes after the others. The first takes the criteria that the campaign has, and
        switches it to scoring on criteria."""
        return services.save_stage(self.user, self.campaign, **settings)


class StageEndpoint(Endpoint):
    def find(self, stage_id: int) -> Stage:
        return get_object_or_404(self.campaign.stages, pk=stage_id)


class OneStage(StageEndpoint):
    @operation("Read a stage", JURY, gives=StageSerializer)
    def get(self, stage: Stage) -> Stage:
        return stage

    @operation("Edit a stage", CHAIR, takes=StageSerializer, gives=StageSerializer)
    def patch(self, stage: Stage, **settings: Any) -> Stage:
        return services.save_stage(self.user, self.campaign, stage, **settings)

    @operation("Remove a stage", CHAIR)
    def delete(self, stage: Stage) -> None:
        services.remove_stage(self.user, stage)


class TheList(StageEndpoint):
    @operation("List the students of a stage", CHAIR, gives=ListedSerializer, paged=True)
    def get(self, stage: Stage) -> list[Row]:
        """The best first, with who goes through."""
        listed = StageList(stage, tallies_of(self.campaign, stage))
        return rows_of(listed, self.page(places_in(listed)))


class Summary(StageEndpoint):
    @operation("Sum up a stage", CHAIR, gives=StageSummarySerializer)
    def get(self, stage: Stage) -> dict[str, Any]:
        """How many go through, and which grants that would leave unused. Read it before closing."""
        return summary_of(StageList(stage, tallies_of(self.campaign, stage)))


class Amendment(Endpoint):
    def find(self, stage_id: int, student_id: int) -> tuple[Stage, Student]:
        stage = get_object_or_404(self.campaign.stages, pk=stage_id)
        return stage, self.student(student_id)

    @operation("Add or remove a student", CHAIR, takes=AmendmentSerializer)
    def put(self, found: tuple[Stage, Student], **fields: Any) -> None:
        """Once the stage is closed, `true` calls the student up."""
        services.amend_list(self.user, *found, **fields)


class Closing(StageEndpoint):
    @operation("Close a stage", CHAIR, takes=Shape, gives=StageSerializer)
    def post(self, stage: Stage) -> Stage:
        """Settles who goes through and freezes its scores. Nobody is told. Safe to send twice."""
        services.close_stage(self.user, stage)
        return stage
