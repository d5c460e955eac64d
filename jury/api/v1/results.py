from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from rest_framework import serializers

from grants.campaigns.access import JURY
from jury.api.endpoints import Endpoint, operation
from jury.api.fields import Amount, Rank, Shape, Value
from jury.api.v1.runs import GUARANTEES
from jury.results import explanations, selectors
from jury.results.reasons import Reason
from jury.results.verdicts import Kind


class VerdictSerializer(Shape):
    """What came of replaying the run’s record."""

    kind = serializers.ChoiceField([kind.value for kind in Kind])
    text = serializers.CharField()
    best_possible = Amount(allow_null=True, help_text="Null if you are recused.")


class ResultSerializer(Shape):
    final = serializers.BooleanField(source="run.is_closed", help_text="The run is closed.")
    grants = serializers.IntegerField()
    unused = serializers.IntegerField()
    value = Amount(allow_null=True, help_text="Null if you are recused.")
    guarantee = serializers.ChoiceField(GUARANTEES)
    verdict = VerdictSerializer(
        source="finding", allow_null=True, help_text="Null until the run is closed and checked."
    )


class AwardSerializer(Shape):
    student = serializers.IntegerField(source="student.pk")
    name = serializers.CharField(source="student.name")
    reference = serializers.CharField(source="student.reference")
    email = serializers.CharField(source="student.email")
    topic = serializers.IntegerField(source="topic.pk")
    title = serializers.CharField(source="topic.title")
    fund = serializers.CharField(
        allow_null=True,
        help_text="The name of the fund that pays. Null without funds, or if hidden from you.",
    )
    rank = Rank()
    value = Value(allow_null=True, help_text="Null if it is hidden from you.")
    fixed = serializers.BooleanField(help_text="The topic has been announced, and cannot change.")


class UnfundedSerializer(Shape):
    student = serializers.IntegerField()
    reason = serializers.ChoiceField(Reason.values)
    text = serializers.CharField()


class UnusedSerializer(Shape):
    fund = serializers.CharField(help_text="Its name, or empty.")
    grants = serializers.IntegerField()
    text = serializers.CharField()


class Result(Endpoint):
    @operation("Read the result", JURY, gives=ResultSerializer)
    def get(self) -> selectors.Result:
        return selectors.result_of(self.user, self.campaign)


class Matching(Endpoint):
    @operation("List the matching", JURY, gives=AwardSerializer, paged=True)
    def get(self) -> list[selectors.Award]:
        """By name. Until the result is final, it is the matching that closing would fix."""
        return self.page(selectors.result_of(self.user, self.campaign).awards)


class ReasonsEndpoint(Endpoint):
    def why(self) -> explanations.Why:
        why = explanations.why_of(self.user, self.campaign)
        if why is None:
            raise ValidationError(_("The reasons are still being worked out."), code="not-ready")
        return why


class Unused(ReasonsEndpoint):
    @operation("List unused grants", JURY, gives=UnusedSerializer, paged=True)
    def get(self) -> list[dict[str, object]]:
        """A line for each reason. While there are none yet, the code is `not-ready`."""
        rows = self.page(explanations.unused_told(self.campaign, self.why()))
        return [{"fund": fund, "grants": count, "text": text} for fund, count, text in rows]


class Unfunded(ReasonsEndpoint):
    @operation("List students without a grant", JURY, gives=UnfundedSerializer, paged=True)
    def get(self) -> list[dict[str, object]]:
        """Each with their reason. During a run these may lag behind the latest answer, and while
        there are none yet the code is `not-ready`."""
        why = self.why()
        texts = explanations.told(self.campaign, why, self.page(sorted(why.students)))
        return [{"student": s, "reason": why.students[s], "text": t} for s, t in texts.items()]
