from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from rest_framework import serializers

from grants.campaigns.access import JURY
from grants.campaigns.models import Campaign
from grants.site.database.moments import one_moment
from jury.api.endpoints import CHAIR, STUDENT, Endpoint, StudentEndpoint, operation
from jury.api.fields import Amount, Id, Moment, Reason, Shape
from jury.api.v1.runs import PROTOCOLS
from jury.dashboard import explaining
from protocols import answering
from protocols.access import run_of
from protocols.announced import Announced
from protocols.models import Offer, Standing
from protocols.selectors import standing_of
from students.models import Student


class OfferSerializer(Shape):
    """The promise of a grant on one of `topics`. Which one is announced at the close."""

    id = serializers.IntegerField()
    student = serializers.IntegerField(source="student_id")
    status = serializers.ChoiceField(Offer.Status.values)
    topics = serializers.SerializerMethodField(
        help_text="In the student’s order. After a reopening, a topic that announced awards have "
        "filled is left out, unless one of them is given up."
    )
    conditions = serializers.CharField(source="run.campaign.conditions")
    made_at = Moment()
    deadline = Moment(help_text="It moves if the student loses time to an outage or a late mail.")
    silence = serializers.ChoiceField(
        Campaign.Silence.values, help_text="The campaign’s setting when the offer was made."
    )
    opened_at = Moment(allow_null=True, help_text="When the student first saw it on the site.")
    moved_at = Moment(allow_null=True, help_text="When it was last answered or ended.")
    by_chair = serializers.SerializerMethodField(help_text="The chair made or recorded that move.")
    cut = serializers.IntegerField(
        allow_null=True, help_text="If declined: the worst rank still wanted, or 0 for none."
    )
    awarded = serializers.IntegerField(
        source="awarded_id", allow_null=True, help_text="The topic announced at the close."
    )

    def get_topics(self, offer: Offer) -> list[int]:
        if "announced" not in self.context:  # once for a whole list
            self.context["announced"] = Announced(offer.run.campaign_id)
        filled = self.context["announced"].filled_in(offer)
        return [topic for topic in offer.topics if topic not in filled]

    def get_by_chair(self, offer: Offer) -> bool:
        return offer.recorded_by_id is not None


class WithdrawalSerializer(Shape):
    reason = Reason(
        default="", allow_blank=True, help_text="From the chair: how and when the student told you."
    )


class AnswerSerializer(WithdrawalSerializer):
    answer = serializers.ChoiceField([answer.value for answer in answering.Answer])
    cut = serializers.IntegerField(
        min_value=0,
        required=False,
        help_text="To decline: the worst rank still wanted, or 0 for none. If left out, only the "
        "offer’s last rank and those below it are given up.",
    )

    def validate(self, attrs: dict[str, object]) -> dict[str, object]:
        if "cut" in attrs and attrs["answer"] != answering.Answer.DECLINE:
            # Else a student could believe that they had accepted only their better topics.
            raise serializers.ValidationError({"cut": _("This goes only with declining.")})
        return attrs


class MoveSerializer(Shape):
    student = serializers.IntegerField(source="student.pk")
    leaves = serializers.IntegerField(source="source.pk", allow_null=True, help_text="A topic.")
    takes = serializers.IntegerField(source="target.pk", help_text="A topic.")


class WhySerializer(Shape):
    protocol = serializers.ChoiceField(PROTOCOLS)
    path = MoveSerializer(many=True, help_text="Who comes in, then who moves to make room.")
    gain = Amount(help_text="What the total gains.")


class OutcomeSerializer(Shape):
    """Where a student stands, as they may know it themselves."""

    closed = serializers.BooleanField(help_text="The competition is over.")
    offer = OfferSerializer(allow_null=True, help_text="The one that is open or accepted.")
    cut = serializers.IntegerField(
        allow_null=True, help_text="The worst rank still wanted; 0 for none, and null for all."
    )
    left = serializers.ChoiceField(
        Standing.Left.values, allow_null=True, help_text="How they left the competition."
    )


class Filter(Shape):
    status = serializers.ChoiceField(Offer.Status.values, required=False)
    student = Id(required=False, help_text="Only this student’s.")


class OfferEndpoint(Endpoint):
    def visible(self) -> QuerySet[Offer]:
        offers = Offer.objects.filter(run__campaign=self.campaign).select_related("run__campaign")
        return offers if self.acts_as(JURY) else offers.made().filter(student__user=self.user)

    def find(self, offer_id: int) -> Offer:
        return get_object_or_404(self.visible(), pk=offer_id)


class Offers(OfferEndpoint):
    @operation("List offers", (*JURY, *STUDENT), query=Filter, gives=OfferSerializer, paged=True)
    def get(self, **which: object) -> list[Offer]:
        """A student sees their own, and no draft."""
        return self.page(self.visible().filter(**which))


class OneOffer(OfferEndpoint):
    @operation("Read an offer", (*JURY, *STUDENT), gives=OfferSerializer)
    def get(self, offer: Offer) -> Offer:
        return offer


class Why(OfferEndpoint):
    @operation("Explain an offer", JURY, gives=WhySerializer)
    def get(self, offer: Offer) -> explaining.Why:
        """It rests on many values, so it is not for a recused juror."""
        return explaining.why(self.user, offer)


class Answer(OfferEndpoint):
    @operation("Answer an offer", (*CHAIR, *STUDENT), takes=AnswerSerializer, gives=OfferSerializer)
    def post(self, offer: Offer, answer: str, reason: str, cut: int | None = None) -> Offer:
        """Final, and the student is mailed a receipt. The same answer sent again changes nothing.
        The chair answers on a student’s behalf by giving a reason."""
        answering.answer(self.user, offer, answering.Answer(answer), cut=cut, reason=reason)
        return offer


class OutcomeEndpoint(StudentEndpoint):
    @one_moment()
    def outcome(self, student: Student) -> dict[str, object]:
        run, standing = run_of(self.campaign), standing_of(student)
        return {
            "closed": run is not None and run.is_closed,
            "offer": student.offers.promises().first(),
            "cut": standing and standing.cut,
            "left": standing and (standing.left or None),
        }


class Outcome(OutcomeEndpoint):
    @operation("Read an outcome", (*JURY, *STUDENT), gives=OutcomeSerializer)
    def get(self, student: Student) -> dict[str, object]:
        """A student reads their own. Their id is that of their application."""
        return self.outcome(student)


class Withdrawal(OutcomeEndpoint):
    @operation("Withdraw", (*CHAIR, *STUDENT), takes=WithdrawalSerializer, gives=OutcomeSerializer)
    def post(self, student: Student, reason: str) -> dict[str, object]:
        """Leaves the competition at any time after the launch, giving up any offer or grant.
        Safe to send twice."""
        answering.withdraw(self.user, student, reason=reason)
        return self.outcome(student)
