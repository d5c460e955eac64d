from typing import Any

from rest_framework import serializers

from jury.api.endpoints import CHAIR, STUDENT, Endpoint, StudentEndpoint, operation
from jury.api.fields import NOT_OURS, Reason, Shape
from jury.notices import services
from jury.notices.selectors import INELIGIBLE, by_cause, reasons_for
from jury.stages.services import MOST_STAGES
from students.models import Student
from students.selection.models import Notice
from students.selection.selectors import released_notices


class DraftNoticeSerializer(Shape):
    student = serializers.IntegerField()
    cause = serializers.CharField(help_text="`ineligible`, or the id of the stage that they left.")
    reason = serializers.CharField(help_text="What they will read, in their language.")


class NoticeSerializer(Shape):
    student = serializers.IntegerField(source="student_id")
    reason = serializers.CharField()
    appeal = serializers.CharField()
    released_at = serializers.DateTimeField()


class NoticeWordingSerializer(Shape):
    reason = serializers.CharField(max_length=10_000)


class ReleaseSerializer(Shape):
    appeal = Reason(help_text="How a student can contest the decision.")
    causes = serializers.ListField(
        child=serializers.CharField(max_length=20),
        max_length=MOST_STAGES + 1,
        required=False,
        help_text="Tells only the students whose draft has one of these.",
    )

    def validate_causes(self, causes: list[str]) -> list[str]:
        stages = self.context["campaign"].stages.values_list("pk", flat=True)
        if set(causes) - {INELIGIBLE, *map(str, stages)}:
            raise serializers.ValidationError(NOT_OURS, "not-found")
        return causes


class ReleasedSerializer(Shape):
    released = serializers.IntegerField()


class Notices(Endpoint):
    @operation("List released notices", (*CHAIR, *STUDENT), gives=NoticeSerializer, paged=True)
    def get(self) -> list[Notice]:
        """Those that still hold. A student gets their own, if there is one."""
        notices = released_notices(self.campaign).order_by("pk")
        return self.page(
            notices if self.acts_as(CHAIR) else notices.filter(student__user=self.user)
        )


class Drafts(Endpoint):
    @operation("List draft notices", CHAIR, gives=DraftNoticeSerializer, paged=True)
    def get(self) -> list[dict[str, object]]:
        """One for each student who is out, and has not been told."""
        every = [(pk, cause) for cause, some in by_cause(self.campaign).items() for pk in some]
        causes = dict(self.page(sorted(every)))
        students = self.campaign.students.filter(pk__in=causes).select_related("user")
        reasons = reasons_for(self.campaign, list(students))
        return [{"student": pk, "cause": causes[pk], "reason": reasons[pk]} for pk in causes]


class OneDraft(StudentEndpoint):
    @operation("Reword a notice", CHAIR, takes=NoticeWordingSerializer)
    def put(self, student: Student, reason: str) -> None:
        services.reword(self.user, student, reason=reason)


class Release(Endpoint):
    @operation("Release the notices", CHAIR, takes=ReleaseSerializer, gives=ReleasedSerializer)
    def post(self, **fields: Any) -> dict[str, int]:
        """Mails their own reason to each student who is ineligible or out of a stage, and has not
        been told. That includes the reason which the chair gave for a ruling."""
        return {"released": services.release(self.user, self.campaign, **fields)}
