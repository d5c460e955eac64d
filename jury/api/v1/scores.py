from decimal import Decimal
from typing import Any

from django.forms import model_to_dict
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from rest_framework import serializers

from grants.campaigns.access import JURY, locked
from grants.campaigns.models import Campaign, Topic
from jury.api.endpoints import CHAIR, Endpoint, operation
from jury.api.fields import ModelShape, Related, Shape, Value
from jury.scoring import services
from jury.scoring.models import ABSTAIN, Box, Criterion, Score
from jury.scoring.recusal import recusal_of
from students.access import read_again
from students.models import Student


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


class ScoreSerializer(Shape):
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
    points = Value(allow_null=True, help_text="Null clears the score, unless you abstain.")
    abstain = serializers.BooleanField(default=False)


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
        with locked(self.campaign):  # what is kept must not undo someone else's edit
            read_again(criterion)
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
        return [
            _row(score)
            for score in self.page(scores.select_related("criterion", "student", "topic"))
        ]

    @operation("Give a score", JURY, takes=ScoreSerializer, gives=ScoreSerializer)
    def put(
        self,
        criterion: Criterion,
        student: Student | None,
        topic: Topic | None,
        points: Decimal | None,
        abstain: bool,
    ) -> dict[str, object]:
        """Your own, in place of any that you gave."""
        if abstain and points is not None:
            raise serializers.ValidationError({"points": [_("Give a score or abstain, not both.")]})
        box = Box(criterion.pk, student.pk if student else None, topic.pk if topic else None)
        services.set_scores(self.user, self.campaign, {box: ABSTAIN if abstain else points})
        return _row(Score(criterion=criterion, student=student, topic=topic, points=points)) | {
            "abstain": abstain
        }


def _row(score: Score) -> dict[str, object]:
    about = {"criterion": score.criterion, "student": score.student, "topic": score.topic}
    return {**about, "points": score.points, "abstain": score.points is None}
