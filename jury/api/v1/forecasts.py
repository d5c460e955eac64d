"""What may happen. All of it rests on values, so none is for a recused juror."""

from typing import Any

from rest_framework import serializers

from grants.campaigns.access import JURY
from jury.api.endpoints import CHAIR, Endpoint, operation
from jury.api.fields import Amount, ModelShape, Moment, Shape
from jury.api.v1.offers import OfferEndpoint
from jury.api.v1.runs import PROTOCOLS, WarningSerializer
from jury.dashboard import explaining
from jury.dashboard.forecast.selectors import compare, forecast_of, hindrance
from jury.dashboard.forms import ForecastForm
from jury.dashboard.models import Forecast
from jury.dashboard.offers import imagine
from jury.dashboard.services import ask_for_forecast
from protocols.answering import Answer
from protocols.models import Offer


class AssumptionsSerializer(ModelShape):
    class Meta:
        model = Forecast
        fields = ForecastForm.Meta.fields
        extra_kwargs = {
            "leave": {"required": True, "help_text": "The chance that a student leaves, in %."},
            "raise_bar": {"required": True, "help_text": "That they want fewer topics, in %."},
            "in_advance": {"help_text": "Students who answer in advance, in %."},
            "wave_days": {"help_text": "From a round of offers to its last answer."},
        }


class SpreadSerializer(Shape):
    """A mean, and the range that holds at least eight runs in ten."""

    mean = serializers.FloatField()
    low = serializers.IntegerField()
    high = serializers.IntegerField()


class ProspectSerializer(Shape):
    protocol = serializers.ChoiceField(PROTOCOLS)
    value = Amount(help_text="In % of the best possible, over all the runs.")
    worst_value = Amount(help_text="The same, in the worst run.")
    filled = SpreadSerializer(help_text="Grants awarded.")
    waves = SpreadSerializer()
    days = SpreadSerializer()
    in_time = Amount(help_text="The runs that end by `end_by`, in %.")


class ComparisonSerializer(Shape):
    runs = serializers.IntegerField(help_text="How many were simulated for each protocol.")
    protocols = ProspectSerializer(source="summaries", many=True)
    too_slow = serializers.ListField(child=serializers.ChoiceField(PROTOCOLS))
    out_of_reach = serializers.ListField(child=serializers.ChoiceField(PROTOCOLS))
    out_of_date = serializers.BooleanField(help_text="The campaign has changed since.")


class ForecastSerializer(Shape):
    """The latest forecast. Before the first, all but `hindrance` is null."""

    status = serializers.ChoiceField(
        Forecast.Status.values,
        source="latest.status",
        allow_null=True,
        help_text="While it is `working`, ask again.",
    )
    percent = serializers.IntegerField(source="latest.percent", allow_null=True)
    asked_at = Moment(source="latest.asked_at", allow_null=True)
    assumptions = AssumptionsSerializer(source="latest", allow_null=True)
    comparison = ComparisonSerializer(allow_null=True, help_text="Once it is `done`.")
    hindrance = WarningSerializer(allow_null=True, help_text="Why none can be made now.")


class ImaginedOfferSerializer(Shape):
    after = serializers.ChoiceField([answer.value for answer in Answer])
    student = serializers.IntegerField()
    topics = serializers.ListField(child=serializers.IntegerField())


class WhatIfSerializer(Shape):
    offers = ImaginedOfferSerializer(many=True, help_text="Those that each answer would bring.")
    hindrance = serializers.ChoiceField(
        ["paused", "closing", "out-of-time"],
        allow_null=True,
        help_text="Why none would go out, whatever the answer.",
    )
    only_if_early = serializers.BooleanField(
        help_text="An answer at the deadline would leave too little time for another offer."
    )


class TheForecast(Endpoint):
    @operation("Read the forecast", JURY, gives=ForecastSerializer)
    def get(self) -> dict[str, object]:
        return self.state()

    @operation("Ask for a forecast", CHAIR, takes=AssumptionsSerializer, gives=ForecastSerializer)
    def put(self, **assumptions: Any) -> dict[str, object]:
        """It simulates the rest of the campaign under each protocol, and replaces the last one."""
        ask_for_forecast(self.user, self.campaign, **assumptions)
        return self.state()

    def state(self) -> dict[str, object]:
        latest, problem = forecast_of(self.user, self.campaign), hindrance(self.campaign)
        done = latest and latest.status == Forecast.Status.DONE
        return {
            "latest": latest,
            "comparison": compare(latest) if latest and done else None,
            "hindrance": problem,
        }


class WhatIf(OfferEndpoint):
    @operation("Imagine the answers to an offer", JURY, gives=WhatIfSerializer)
    def get(self, offer: Offer) -> dict[str, object]:
        """Supposing that this student’s answer is the next thing to happen."""
        found = explaining.what_if(self.user, offer)
        offers = [
            {"after": answer, "student": student.pk, "topics": [topic.pk for topic in topics]}
            for answer, due in found.offers.items()
            for student, topics in imagine(self.campaign, due)
        ]
        return vars(found) | {"offers": offers, "hindrance": found.hindrance or None}
