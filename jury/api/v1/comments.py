from rest_framework import serializers

from grants.campaigns.access import JURY
from jury.api.endpoints import Endpoint, operation
from jury.api.fields import Id, Related, Shape
from jury.api.jury_fields import InStage, JurorSerializer, Seats
from jury.comments.models import MOST_CHARACTERS
from jury.scoring.opinions import comments_for
from jury.scoring.services import review
from students.models import Student
from students.selection.models import Stage


class CommentSerializer(Shape):
    student = serializers.IntegerField(source="student_id")
    stage = serializers.IntegerField(source="stage_id", allow_null=True)
    juror = JurorSerializer()
    text = serializers.CharField()


class OwnCommentSerializer(InStage):
    student = Related(lambda campaign: campaign.students)
    text = serializers.CharField(
        max_length=MOST_CHARACTERS, allow_blank=True, help_text="Empty removes it."
    )


class Filter(Shape):
    student = Id(required=False, help_text="Only those on this student.")
    stage = Id(required=False, help_text="Only those of this stage.")


class Comments(Endpoint):
    @operation("List comments", JURY, query=Filter, gives=CommentSerializer, paged=True)
    def get(self, **which: int) -> list[dict[str, object]]:
        """Without those that a recusal or blind scoring hides from you."""
        comments = comments_for(self.user, self.campaign).filter(**which).select_related("author")
        seats = Seats(self.campaign)
        return [{**vars(each), "juror": seats.of(each.author)} for each in self.page(comments)]

    @operation("Write a comment", JURY, takes=OwnCommentSerializer)
    def put(self, student: Student, stage: Stage | None, text: str) -> None:
        """In place of yours on this student in this stage. Only the jury reads it."""
        review(self.user, student, stage, {}, comment=text)
