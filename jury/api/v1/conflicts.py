from typing import Any

from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from rest_framework import serializers

from grants.campaigns.access import JURY
from grants.campaigns.models import Member, Topic
from jury.api.endpoints import CHAIR, Endpoint, operation
from jury.api.fields import Related, Shape
from jury.api.jury_fields import JurorSerializer, Seats
from jury.scoring import services
from jury.scoring.models import Conflict
from students.models import Student


class ConflictSerializer(Shape):
    id = serializers.IntegerField()
    juror = JurorSerializer()
    student = serializers.IntegerField(source="student_id", allow_null=True)
    topic = serializers.IntegerField(source="topic_id", allow_null=True)


class DeclarationSerializer(Shape):
    student = Related(lambda campaign: campaign.students, default=None, allow_null=True)
    topic = Related(lambda campaign: campaign.topics, default=None, allow_null=True)
    member = Related(
        lambda campaign: campaign.members,
        default=None,
        allow_null=True,
        help_text="For the chair to recuse someone else.",
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if bool(attrs["student"]) == bool(attrs["topic"]):
            raise serializers.ValidationError(_("Give either a student or a topic."))
        return {"subject": attrs["student"] or attrs["topic"], "member": attrs["member"]}


class Conflicts(Endpoint):
    @operation("List conflicts", JURY, gives=ConflictSerializer, paged=True)
    def get(self) -> list[dict[str, object]]:
        """Those that were declared: your own, or everyone’s for the chair."""
        seats = Seats(self.campaign)
        jurors = list(seats.members) if self.acts_as(CHAIR) else [self.user.pk]
        declared = self.campaign.conflicts.filter(juror__in=jurors).select_related("juror")
        return [_row(conflict, seats) for conflict in self.page(declared)]

    @operation(
        "Declare a conflict",
        JURY,
        takes=DeclarationSerializer,
        gives=ConflictSerializer,
        status=201,
    )
    def post(self, subject: Student | Topic, member: Member | None) -> dict[str, object]:
        """With one student or one topic. Only the chair can lift it. Safe to send twice."""
        conflict = services.declare_conflict(self.user, subject, member.user if member else None)
        return _row(conflict, Seats(self.campaign))


class OneConflict(Endpoint):
    def find(self, conflict_id: int) -> Conflict:
        return get_object_or_404(self.campaign.conflicts, pk=conflict_id)

    @operation("Lift a conflict", CHAIR)
    def delete(self, conflict: Conflict) -> None:
        services.lift_conflict(self.user, conflict)


def _row(conflict: Conflict, seats: Seats) -> dict[str, object]:
    return {**vars(conflict), "juror": seats.of(conflict.juror)}
