from decimal import Decimal

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from rest_framework import serializers

from grants.campaigns.access import JURY
from jury.api.endpoints import CHAIR, Endpoint, operation
from jury.api.fields import Amount, Id, Related, Shape, Value
from jury.api.jury_fields import JurorSerializer, Seats
from jury.api.v1.candidacies import CandidacyEndpoint
from jury.meeting.ranking import Ranking
from jury.scoring.disagreements import Disagreement, describe, gaps
from jury.scoring.explanation import Working, explain
from jury.scoring.models import Criterion
from jury.scoring.opinions import scores_for
from jury.scoring.recusal import panels_by_stage
from jury.scoring.values import by_criteria
from students.models import Candidacy
from students.selection.models import Passage, Stage


class GivenScoreSerializer(Shape):
    juror = JurorSerializer()
    criterion = serializers.IntegerField(source="criterion_id")
    student = serializers.IntegerField(source="student_id", allow_null=True)
    topic = serializers.IntegerField(source="topic_id", allow_null=True)
    points = Value(allow_null=True, help_text="Null for an abstention.")
    counted = serializers.BooleanField(help_text="Not if the juror is recused, or has left.")


class DisagreementSerializer(Shape):
    criterion = serializers.IntegerField(source="criterion.pk")
    student = serializers.IntegerField(source="student.pk", allow_null=True)
    topic = serializers.IntegerField(source="topic.pk", allow_null=True)
    gap = Value(help_text="Between the highest score and the lowest.")


class PartSerializer(Shape):
    """The mean on a criterion, or the mark in a stage."""

    criterion = serializers.IntegerField(allow_null=True)
    stage = serializers.IntegerField(allow_null=True)
    mark = Value(allow_null=True)


class WorkingSerializer(Shape):
    stage = serializers.IntegerField(source="stage.pk", allow_null=True)
    veiled = serializers.BooleanField(help_text="By blind scoring, so the rest tells nothing.")
    mark = Value(allow_null=True)
    parts = PartSerializer(many=True)


class ExplanationSerializer(Shape):
    value = Value(allow_null=True, help_text="Null too while a stage is veiled.")
    mean = Value(allow_null=True, help_text="What the scores give, without an override.")
    workings = WorkingSerializer(many=True, help_text="One a stage, or one if there is none.")


class CandidateSerializer(Shape):
    rank = serializers.IntegerField(allow_null=True, help_text="Among those whom you may see.")
    student = serializers.IntegerField(source="student.pk")
    topic = serializers.IntegerField(source="topic.pk", help_text="Their best.")
    mark = Value(source="figure", allow_null=True, help_text="In the stage, or else the value.")
    overridden = serializers.BooleanField()
    parts = PartSerializer(many=True)
    spread = Value(help_text="The widest gap between two jurors on one criterion.")
    disputed = serializers.BooleanField()
    result = serializers.ChoiceField(
        Passage.Result.values, allow_null=True, help_text="Once the stage is closed."
    )


class LeaningSerializer(Shape):
    juror = JurorSerializer()
    gap = Amount(help_text="On average, against the others who scored the same applications.")
    applications = serializers.IntegerField()
    verdict = serializers.ChoiceField(["harsh", "generous"], allow_null=True)


class ScoreFilter(Shape):
    criterion = Id(required=False)
    student = Id(required=False)
    topic = Id(required=False)


class Basis(Shape):
    stage = Related(
        lambda campaign: campaign.stages,
        required=False,
        help_text="By the marks in this stage, and not by the values.",
    )


class AllScores(Endpoint):
    @operation("List all scores", JURY, query=ScoreFilter, gives=GivenScoreSerializer, paged=True)
    def get(self, **which: int) -> list[dict[str, object]]:
        """Every juror’s, without those that a recusal or blind scoring hides from you."""
        campaign = self.campaign
        scores = scores_for(self.user, campaign).filter(**which).order_by("pk")
        seats, panels = Seats(campaign), panels_by_stage(campaign, campaign.stages.all())
        rows = []
        for score in self.page(scores.select_related("criterion", "juror")):
            seat = panels[score.criterion.stage_id].get(score.juror_id)
            counted = seat is not None and seat.sees(score.student_id, score.topic_id)
            rows.append({**vars(score), "juror": seats.of(score.juror), "counted": counted})
        return rows


class Disagreements(Endpoint):
    @operation("List disagreements", CHAIR, gives=DisagreementSerializer, paged=True)
    def get(self) -> list[Disagreement]:
        """Where jurors are more than a quarter of the scale apart, the widest first."""
        return describe(self.campaign, self.page(gaps(self.campaign)))


class Explanation(CandidacyEndpoint):
    @operation("Explain a value", JURY, gives=ExplanationSerializer)
    def get(self, pair: Candidacy) -> dict[str, object]:
        found = explain(self.user, pair)
        return {**vars(found), "workings": [_working(each) for each in found.workings]}


class MeetingEndpoint(Endpoint):
    def ranking(self, stage: Stage | None) -> Ranking:
        if not by_criteria(self.campaign):
            raise ValidationError(_("This campaign is not scored on criteria."), code="direct")
        return Ranking(self.user, self.campaign, stage)


class Candidates(MeetingEndpoint):
    @operation("Rank the candidates", JURY, query=Basis, gives=CandidateSerializer, paged=True)
    def get(self, stage: Stage | None = None) -> list[dict[str, object]]:
        """The best first, without those whom a recusal or blind scoring hides from you."""
        ranking = self.ranking(stage)
        return [
            {**vars(row), "parts": list(map(_part, ranking.columns, row.marks))}
            for row in ranking.candidates(self.page(ranking.places()))
        ]


class Leanings(MeetingEndpoint):
    @operation("Compare the jurors", JURY, query=Basis, gives=LeaningSerializer, paged=True)
    def get(self, stage: Stage | None = None) -> list[dict[str, object]]:
        """The harshest first."""
        seats = Seats(self.campaign)
        return [
            row._asdict() | {"juror": seats.of(row.juror), "verdict": row.verdict or None}
            for row in self.page(self.ranking(stage).leanings())
        ]


def _working(working: Working) -> dict[str, object]:
    return {**vars(working), "parts": [_part(*part) for part in working.parts]}


def _part(column: Criterion | Stage, mark: Decimal | None) -> dict[str, object]:
    return {"stage" if isinstance(column, Stage) else "criterion": column.pk, "mark": mark}
