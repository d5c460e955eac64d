from django.http import Http404
from rest_framework import serializers

from grants.campaigns.access import JURY
from jury.api.endpoints import CHAIR, STUDENT, Endpoint, StudentEndpoint, operation
from jury.api.fields import Moment, Shape
from jury.api.v1.offers import WithdrawalSerializer
from protocols.in_advance import services
from protocols.models import StandingAnswer
from protocols.standing_answers import answer_of, answers_in
from students.models import Student


class StandingAnswerSerializer(Shape):
    """What a student answered before any offer."""

    student = serializers.IntegerField(source="pk")
    cut = serializers.IntegerField(help_text="The worst rank that they still wanted.")
    topics = serializers.ListField(
        child=serializers.IntegerField(), source="kept", help_text="Those down to that rank."
    )
    accept = serializers.BooleanField(
        source="accepts", help_text="An offer made now would be accepted at once."
    )
    acceptance = serializers.ChoiceField(
        StandingAnswer.Acceptance.values, source="state", help_text="What became of it."
    )
    given_at = Moment()
    lapses_at = Moment(allow_null=True)
    by_chair = serializers.BooleanField(help_text="The chair recorded it.")


class AnswerInAdvanceSerializer(WithdrawalSerializer):
    cut = serializers.IntegerField(
        min_value=1,
        max_value=100_000,
        default=None,
        allow_null=True,
        help_text="The worst rank still wanted. Those below it are gone for good. If left out, "
        "nothing more is given up.",
    )
    accept = serializers.BooleanField(
        default=False, help_text="Accept an offer on these topics, as soon as it is made."
    )


class InvitedSerializer(Shape):
    students = serializers.IntegerField(help_text="How many were mailed.")


class StandingAnswers(Endpoint):
    @operation("List standing answers", JURY, gives=StandingAnswerSerializer, paged=True)
    def get(self) -> list[StandingAnswer]:
        answers = answers_in(self.campaign).select_related("student__campaign")
        return self.page(answers.order_by("pk"))


class Invitation(Endpoint):
    @operation("Invite standing answers", CHAIR, gives=InvitedSerializer)
    def post(self) -> dict[str, int]:
        """Between the close of applications and the launch, and once a day at most. It mails each
        student whose acceptance does not stand yet."""
        return {"students": services.invite(self.user, self.campaign)}


class OneStandingAnswer(StudentEndpoint):
    @operation("Read a standing answer", (*JURY, *STUDENT), gives=StandingAnswerSerializer)
    def get(self, student: Student) -> StandingAnswer:
        """404 if the student has given none."""
        if answer := answer_of(student):
            return answer
        raise Http404

    @operation(
        "Give a standing answer",
        (*CHAIR, *STUDENT),
        takes=AnswerInAdvanceSerializer,
        gives=StandingAnswerSerializer,
    )
    def put(self, student: Student, cut: int | None, accept: bool, reason: str) -> StandingAnswer:
        """From the close of applications on, for a student without an offer, who is mailed a
        receipt. Sending it again renews the acceptance. The chair gives a reason."""
        return services.give(self.user, student, cut=cut, accept=accept, reason=reason)

    @operation("Take back a standing acceptance", (*CHAIR, *STUDENT), query=WithdrawalSerializer)
    def delete(self, student: Student, reason: str) -> None:
        """Until an offer comes. Topics that were given up stay so. Safe to send twice. The chair
        gives a reason, as a parameter or in a JSON body."""
        reason = reason or self.checked(WithdrawalSerializer, self.request.data)["reason"]
        services.take_back(self.user, student, reason=reason)
