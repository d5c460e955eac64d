"""Writing to applicants, and mail that did not arrive."""

from rest_framework import serializers

from grants.site.database.moments import one_moment
from jury.api.endpoints import CHAIR, Endpoint, operation
from jury.api.fields import Address, Shape, Text
from jury.api.v1.offers import OfferEndpoint
from jury.api.v1.students import Selection
from jury.circulars.services import Circular, send_circular
from jury.dashboard.following import retry_mail
from jury.preparation.selectors import students_of
from protocols.models import Offer
from protocols.timekeeping.bounces import record_bounce


class CircularSerializer(Selection):
    """It goes to the students whom `students/` lists for the same `q` and `show`."""

    subject = serializers.CharField(max_length=200)
    text = Text(
        max_length=10_000, help_text="Plain text. The greeting and the signature are added."
    )


class SendingSerializer(CircularSerializer):
    seen = serializers.CharField(
        required=False,
        help_text="A preview’s `digest`. If the list has changed since, nothing is sent.",
    )


class MailedSerializer(Shape):
    mails = serializers.IntegerField(help_text="None goes to whoever had this one within a day.")


class CircularPreviewSerializer(MailedSerializer):
    without_address = serializers.IntegerField(help_text="Students who cannot be written to.")
    digest = serializers.CharField()


class BounceSerializer(Shape):
    email = Address(help_text="The address that failed. If it has been corrected since: `stale`.")


class CircularEndpoint(Endpoint):
    def circular(self, q: str, show: str, subject: str, text: str) -> Circular:
        return Circular(self.campaign, students_of(self.campaign, q, show), subject, text)


class Circulars(CircularEndpoint):
    @operation("Write to applicants", CHAIR, takes=SendingSerializer, gives=MailedSerializer)
    def post(self, seen: str = "", **fields: str) -> dict[str, int]:
        """Safe to send twice."""
        circular = self.circular(**fields)
        return {"mails": send_circular(self.user, circular, seen=seen or circular.digest())}


class CircularPreview(CircularEndpoint):
    @operation(
        "Preview a mail to applicants",
        CHAIR,
        takes=CircularSerializer,
        gives=CircularPreviewSerializer,
    )
    def post(self, **fields: str) -> dict[str, object]:
        """Nothing is sent."""
        with one_moment():
            circular = self.circular(**fields)
            return {
                "mails": len(circular.recipients()),
                "without_address": circular.students.count() - circular.audience().count(),
                "digest": circular.digest(),
            }


class Bounce(OfferEndpoint):
    @operation("Record a bounce", CHAIR, takes=BounceSerializer)
    def post(self, offer: Offer, email: str) -> None:
        """The offer stands, and its time stops running until you correct the address or try the
        mail again. Safe to send twice."""
        is_current = email.casefold() == offer.student.email.casefold()
        record_bounce(self.user, offer, mail_id=offer.mail_id if is_current else None)


class Retry(Endpoint):
    @operation("Try failed mail again", CHAIR)
    def post(self) -> None:
        retry_mail(self.user, self.campaign)
