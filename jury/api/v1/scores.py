from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.forms import model_to_dict
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from rest_framework import serializers

from grants.campaigns.access import JURY, locked
from grants.campaigns.models import Campaign
from jury.api.conditions import ChangedMeanwhile
from jury.api.endpoints import CHAIR, Endpoint, operation
from jury.api.fields import ModelShape, Related, Shape, Value
from jury.scoring import services
from jury.scoring.models import ABSTAIN, Box, Criterion, Mark, Score
from jury.scoring.recusal import recusal_of
from jury.scoring.services.scores import Outdated

ABOUT = ("criterion", "student", "topic")


class CriterionSerializer(ModelShape):
    stage = Related(
        lambda campaign: campaign.stages,
        required=False,
        allow_null=True,
        help_text="Needed in a campaign that has stages.",
    )

    class Meta:
        model = Criterion
        fields = ["id", "name", "about", "weight", "guidance", "stage"]


class MarkSerializer(Shape):
    points = Value(allow_null=True, help_text="Null for no score, or an abstention.")
    abstain = serializers.BooleanField(default=False)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if attrs["abstain"] and attrs["points"] is not None:
            raise serializers.ValidationError({"points": _("Give a score or abstain, not both.")})
        return attrs


class ScoreSerializer(MarkSerializer):
    criterion = Related(lambda campaign: campaign.criteria)
    student = Related(
        lambda campaign: campaign.students,
        default=None,
        allow_null=True,
        help_text="Unless the criterion is about the topic.",
    )
    topic = Related(
        lambda campaign: campaign.topics,
        default=None,
        allow_null=True,
        help_text="Unless the criterion is about the student.",
    )
    seen = MarkSerializer(
        write_only=True,
        required=False,
        help_text="The score that you mean to replace. If yours has changed, nothing is saved.",
    )


class Criteria(Endpoint):
    @operation("List criteria", JURY, gives=CriterionSerializer, paged=True)
    def get(self) -> list[Criterion]:
        return self.page(self.campaign.criteria.select_related("stage"))

    @operation(
        "Add a criterion", CHAIR, takes=CriterionSerializer, gives=CriterionSerializer, status=201
    )
    def post(self, **fields: Any) -> Criterion:
        """Switches the campaign to scoring on criteria."""
        with locked(self.campaign):
            services.set_rules(self.user, self.campaign, scoring=Campaign.Scoring.CRITERIA)
            return services.save_criterion(self.user, self.campaign, **fields)


class OneCriterion(Endpoint):
    def find(self, criterion_id: int) -> Criterion:
        return get_object_or_404(self.campaign.criteria, pk=criterion_id)

    @operation("Read a criterion", JURY, gives=CriterionSerializer)
    def get(self, criterion: Criterion) -> Criterion:
        return criterion

    @operation("Edit a criterion", CHAIR, takes=CriterionSerializer, gives=CriterionSerializer)
    def patch(self, criterion: Criterion, **fields: Any) -> Criterion:
        kept = model_to_dict(criterion, ["name", "about", "weight", "guidance"])
        fields = kept | {"stage": criterion.stage} | fields
        return services.save_criterion(self.user, self.campaign, criterion, **fields)

    @operation("Remove a criterion", CHAIR)
    def delete(self, criterion: Criterion) -> None:
        """Its scores go with it."""
        services.remove_criterion(self.user, criterion)


class Scores(Endpoint):
    @operation("List your scores", JURY, gives=ScoreSerializer, paged=True)
    def get(self) -> list[dict[str, object]]:
        """Your own, except where you are recused."""
        scores = self.user.scores.filter(criterion__campaign=self.campaign).order_by("pk")
        scores = scores.exclude(recusal_of(self.user, self.campaign).hidden())
        return [_row(score) for score in self.page(scores.select_related(*ABOUT))]

    @operation("Give a score", JURY, takes=ScoreSerializer, gives=ScoreSerializer)
    def put(self, seen: dict[str, Any] | None = None, **score: Any) -> dict[str, object]:
        """Your own, in place of any that you gave. Null `points` clear it, unless you abstain."""
        box = Box(*(score[name] and score[name].pk for name in ABOUT))
        replaced = {box: _mark(seen)} if seen else None
        try:
            services.set_scores(self.user, self.campaign, {box: _mark(score)}, replaced)
        except Outdated:  # whose words are for a page
            raise ValidationError(ChangedMeanwhile.default_detail, code="stale") from None
        return score


def _row(score: Score) -> dict[str, object]:
    about = {name: getattr(score, name) for name in ABOUT}
    return about | {"points": score.points, "abstain": score.points is None}


def _mark(sent: dict[str, Any]) -> Mark:
    points: Decimal | None = sent["points"]
    return ABSTAIN if sent["abstain"] else points
