from collections.abc import Collection
from typing import Any

from django.core.exceptions import ValidationError
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from rest_framework import serializers

from grants.campaigns.models import Member
from jury.api.endpoints import CHAIR, Endpoint, operation
from jury.api.fields import Id, Related, Shape
from jury.api.jury_fields import InStage
from jury.assignments import services
from jury.assignments.readers import key_of
from students.models import Student
from students.selection.models import Assignment, Panel, Stage

MOST_MEMBERS = 1000


class Members(serializers.ListField):
    def __init__(self, **options: Any) -> None:
        seat = Related(lambda campaign: campaign.members)
        super().__init__(child=seat, max_length=MOST_MEMBERS, **options)

    def to_internal_value(self, data: Any) -> list[Member]:
        return list(dict.fromkeys(super().to_internal_value(data)))

    def to_representation(self, data: Any) -> list[int]:
        return sorted(member.pk for member in data.all())


class PanelSerializer(Shape):
    id = serializers.IntegerField(read_only=True)
    name = serializers.CharField(max_length=100)
    members = Members(min_length=1)


class AssignmentSerializer(Shape):
    """To a member or to a panel."""

    student = serializers.IntegerField(source="student_id")
    stage = serializers.IntegerField(source="stage_id", allow_null=True)
    member = serializers.IntegerField(source="member_id", allow_null=True)
    panel = serializers.IntegerField(source="panel_id", allow_null=True)


class Readers(InStage):
    members = Members(default=list)
    panels = serializers.ListField(
        child=Related(lambda campaign: campaign.panels),
        max_length=services.MOST_PANELS,
        default=list,
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        readers = [key_of(member.pk, None) for member in attrs.pop("members")]
        readers += [key_of(None, panel.pk) for panel in attrs.pop("panels")]
        return super().validate(attrs) | {"readers": readers}


class ReadersSerializer(Readers):
    student = Related(lambda campaign: campaign.students)


class SharingSerializer(Readers):
    each = serializers.IntegerField(
        min_value=1, max_value=MOST_MEMBERS, help_text="How many of them score each application."
    )
    afresh = serializers.BooleanField(
        default=False, help_text="Otherwise the present assignments stay, and what lacks is added."
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        # A juror would count twice, alone and in their panel.
        if bool(attrs["members"]) == bool(attrs["panels"]):
            raise serializers.ValidationError(_("Give either members or panels."))
        return super().validate(attrs)


class SharedSerializer(Shape):
    short = serializers.IntegerField(
        help_text="How many applications have fewer readers than you asked for, through conflicts."
    )


class Filter(Shape):
    stage = Id(required=False)
    student = Id(required=False)
    member = Id(required=False, help_text="Only those to this member, without their panels’.")
    panel = Id(required=False)


class Panels(Endpoint):
    @operation("List panels", CHAIR, gives=PanelSerializer, paged=True)
    def get(self) -> list[Panel]:
        return self.page(self.campaign.panels.prefetch_related("members"))

    @operation("Add a panel", CHAIR, takes=PanelSerializer, gives=PanelSerializer, status=201)
    def post(self, **fields: Any) -> Panel:
        return services.save_panel(self.user, self.campaign, **fields)


class OnePanel(Endpoint):
    def find(self, panel_id: int) -> Panel:
        return get_object_or_404(self.campaign.panels, pk=panel_id)

    @operation("Read a panel", CHAIR, gives=PanelSerializer)
    def get(self, panel: Panel) -> Panel:
        return panel

    @operation("Edit a panel", CHAIR, takes=PanelSerializer, gives=PanelSerializer)
    def patch(self, panel: Panel, **fields: Any) -> Panel:
        """Whoever joins it has its applications to score."""
        fields = {"name": panel.name, "members": list(panel.members.all())} | fields
        return services.save_panel(self.user, self.campaign, panel, **fields)

    @operation("Remove a panel", CHAIR)
    def delete(self, panel: Panel) -> None:
        """Each of its members keeps its applications."""
        services.remove_panel(self.user, panel)


class Assignments(Endpoint):
    @operation("List assignments", CHAIR, query=Filter, gives=AssignmentSerializer, paged=True)
    def get(self, **which: int) -> list[Assignment]:
        """In a stage that has none, everyone scores everything."""
        rows = Assignment.objects.filter(student__campaign=self.campaign, **which)
        return self.page(rows.order_by("student_id", "pk"))

    @operation("Assign an application", CHAIR, takes=ReadersSerializer)
    def put(self, student: Student, stage: Stage | None, readers: Collection[str]) -> None:
        """Replaces those who score it. From then on, jurors score only what is assigned to them."""
        try:
            services.assign(self.user, student, stage, readers=readers)
        except ValidationError as error:  # it may name `readers`, which is two fields here
            [problems] = error.update_error_dict({}).values()
            raise ValidationError(problems) from None


class Sharing(Endpoint):
    @operation("Share the applications out", CHAIR, takes=SharingSerializer, gives=SharedSerializer)
    def post(self, stage: Stage | None, **sharing: Any) -> dict[str, int]:
        """As evenly as conflicts allow. Nobody is mailed, and no score is lost."""
        return {"short": services.share_out(self.user, self.campaign, stage, **sharing)}


class Clearing(Endpoint):
    @operation("Clear the assignments", CHAIR, takes=InStage)
    def post(self, stage: Stage | None) -> None:
        """Everyone then scores everything."""
        services.clear_assignments(self.user, self.campaign, stage)
