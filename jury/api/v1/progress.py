from rest_framework import serializers

from grants.campaigns.access import JURY
from jury.api.endpoints import CHAIR, Endpoint, operation
from jury.api.fields import Shape
from jury.api.jury_fields import JurorSerializer, Seats
from jury.assignments.services import remind
from jury.scoring.progress import scoring_progress, without_juror
from jury.scoring.queue import may_score, queue_of
from jury.scoring.recusal import panel_of
from jury.scoring.rounds import rounds_of


class ToScoreSerializer(Shape):
    """A student with their pairs, or a topic."""

    student = serializers.IntegerField(allow_null=True)
    topic = serializers.IntegerField(allow_null=True)
    stage = serializers.IntegerField(source="stage.pk", allow_null=True)
    done = serializers.BooleanField()


class ProgressSerializer(Shape):
    juror = JurorSerializer()
    done = serializers.IntegerField(help_text="The scores given, with abstentions.")
    due = serializers.IntegerField()
    students = serializers.ListField(child=serializers.IntegerField(), help_text="Not finished.")
    topics = serializers.ListField(child=serializers.IntegerField(), help_text="Not finished.")


class UncoveredSerializer(Shape):
    student = serializers.IntegerField()
    stage = serializers.IntegerField(source="stage.pk", allow_null=True)


class JurorsRemindedSerializer(Shape):
    reminded = serializers.IntegerField()


class Queue(Endpoint):
    @operation("List what you have to score", JURY, gives=ToScoreSerializer, paged=True)
    def get(self) -> list[dict[str, object]]:
        queue = queue_of(self.user, self.campaign) if may_score(self.user, self.campaign) else []
        return [
            {item.kind: item.id, "stage": item.round.stage, "done": item.done}
            for item in self.page(queue)
        ]


class Progress(Endpoint):
    @operation("List the progress of jurors", JURY, gives=ProgressSerializer, paged=True)
    def get(self) -> list[dict[str, object]]:
        """Your own, or everyone’s for the chair."""
        rows, seats = self.page(scoring_progress(self.user, self.campaign)), Seats(self.campaign)
        return [{**vars(row), "juror": seats.of(row.juror)} for row in rows]


class Uncovered(Endpoint):
    @operation("List students whom nobody can score", CHAIR, gives=UncoveredSerializer, paged=True)
    def get(self) -> list[dict[str, object]]:
        """On one of their topics at least: no juror is assigned, or all are recused."""
        panel = panel_of(self.campaign)
        rows: list[dict[str, object]] = [
            {"student": pk, "stage": each.stage}
            for each in rounds_of(self.campaign)
            for pk in without_juror(each, panel)
        ]
        return self.page(rows)


class Reminder(Endpoint):
    @operation("Remind the jurors", CHAIR, takes=Shape, gives=JurorsRemindedSerializer)
    def post(self) -> dict[str, int]:
        """Mails each other juror who has scores to give, once an hour at most."""
        return {"reminded": remind(self.user, self.campaign)}
