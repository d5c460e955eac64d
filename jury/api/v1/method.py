from typing import Any

from django.forms import model_to_dict
from rest_framework import serializers

from grants.campaigns.access import JURY
from grants.campaigns.models import MAX_VALUE, Campaign
from jury.api.endpoints import CHAIR, Endpoint, StudentEndpoint, operation
from jury.api.fields import Id, Shape
from jury.scoring import order
from jury.scoring.models import Rules
from jury.scoring.services import set_rules
from students.models import Student


class MethodSerializer(Shape):
    scoring = serializers.ChoiceField(Campaign.Scoring.values)
    top_score = serializers.IntegerField(
        min_value=1, max_value=MAX_VALUE, help_text="On criteria, a score runs from 0 to this."
    )
    scores_due = serializers.DateField(allow_null=True, help_text="A stage has its own.")
    blind_scoring = serializers.BooleanField()
    recuse_supervisors = serializers.BooleanField(help_text="From the topics that they supervise.")
    tie_break = serializers.ChoiceField(
        Rules.TieBreak.values, read_only=True, help_text="Set it at `tie-break/`."
    )


class OrderSerializer(Shape):
    tie_break = serializers.ChoiceField(
        Rules.TieBreak.values, help_text="A recorded draw, or the order of entry."
    )


class PlaceSerializer(Shape):
    student = Id(read_only=True)
    place = serializers.IntegerField(min_value=1)


class Method(Endpoint):
    def read(self) -> dict[str, Any]:
        own = model_to_dict(self.campaign, ["scoring", "blind_scoring"])
        return own | model_to_dict(Rules.of(self.campaign))

    @operation("Read the method", JURY, gives=MethodSerializer)
    def get(self) -> dict[str, Any]:
        """How pairs get their values."""
        return self.read()

    @operation("Edit the method", CHAIR, takes=MethodSerializer, gives=MethodSerializer)
    def patch(self, **settings: Any) -> dict[str, Any]:
        """Before the launch. No score or value is lost."""
        set_rules(self.user, self.campaign, **settings)
        return self.read()


class TieBreak(Endpoint):
    @operation("List the tie-break order", JURY, gives=PlaceSerializer, paged=True)
    def get(self) -> list[dict[str, int]]:
        """Between equal values, the student who comes first wins."""
        places = self.page(list(enumerate(order.tie_break_order(self.campaign), 1)))
        return [{"student": pk, "place": place} for place, pk in places]

    @operation("Choose the tie-break order", CHAIR, takes=OrderSerializer)
    def put(self, tie_break: str) -> None:
        """Forgets what was set by hand."""
        order.choose_order(self.user, self.campaign, tie_break=tie_break)


class Place(StudentEndpoint):
    @operation("Move a student in the order", CHAIR, takes=PlaceSerializer)
    def put(self, student: Student, place: int) -> None:
        order.move_student(self.user, student, place=place)
