from datetime import datetime

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from grants.campaigns.models import Campaign, Topic
from grants.mail.models import Mail
from grants.operations import uptime
from grants.operations.models import Outage
from protocols import clock
from protocols.models.run import Run
from students.funding.models import Fund
from students.models import Student


class OfferQuerySet(models.QuerySet["Offer"]):
    def drafts(self) -> "OfferQuerySet":
        return self.filter(status=Offer.Status.DRAFT)

    def made(self) -> "OfferQuerySet":
        """All that a student may know of."""
        return self.exclude(status=Offer.Status.DRAFT)

    def open(self) -> "OfferQuerySet":
        return self.filter(status=Offer.Status.OPEN)

    def accepted(self) -> "OfferQuerySet":
        return self.filter(status=Offer.Status.ACCEPTED)

    def promises(self) -> "OfferQuerySet":
        return self.filter(status__in=[Offer.Status.OPEN, Offer.Status.ACCEPTED])

    def overdue(self) -> "OfferQuerySet":
        return self.open().filter(deadline__lt=timezone.now())

    def left_to_the_chair(self) -> "OfferQuerySet":
        """Those that do not expire by themselves."""
        return self.filter(models.Q(silence=Campaign.Silence.WAITS) | models.Q(mail__sent_at=None))

    def undelivered(self) -> "OfferQuerySet":
        return self.open().filter(mail__in=Mail.objects.failing())

    def unopened(self) -> "OfferQuerySet":
        """The mail server took the mail, and nothing shows that anyone has read it."""
        return self.open().filter(opened_at=None, mail__sent_at__isnull=False)

    def long_unopened(self) -> "OfferQuerySet":
        """By the time of the reminder, while the chair can still reach the student another way."""
        left_before = timezone.now() - clock.NOTICEABLE
        return self.unopened().filter(reminded=True, mail__sent_at__lt=left_before)


class Offer(models.Model):
    """The promise of a grant on one of `topics`."""

    class Status(models.TextChoices):
        DRAFT = "draft", _("Draft")
        OPEN = "open", _("Awaiting an answer")
        ACCEPTED = "accepted", _("Accepted")
        DECLINED = "declined", _("Declined")
        WITHDRAWN = "withdrawn", _("Student withdrew")
        EXPIRED = "expired", _("No answer")
        REVOKED = "revoked", _("Revoked by the jury")

    class Alert(models.TextChoices):
        UNOPENED = "unopened"
        UNDELIVERED = "undelivered"
        OVERDUE = "overdue"

    MOVES: dict[str, set[str]] = {
        Status.OPEN: {
            Status.ACCEPTED,
            Status.DECLINED,
            Status.WITHDRAWN,
            Status.EXPIRED,
            Status.REVOKED,
        },
        Status.ACCEPTED: {Status.WITHDRAWN, Status.REVOKED},
    }

    run = models.ForeignKey(Run, models.CASCADE, related_name="offers")
    student = models.ForeignKey(Student, models.PROTECT, related_name="offers")
    status = models.CharField(max_length=10, choices=Status, default=Status.DRAFT)
    topics = models.JSONField(help_text="Ids, in the student's order.")
    reason = models.JSONField(help_text="The engine's Reason.")

    made_at = models.DateTimeField(default=timezone.now)
    deadline = models.DateTimeField()
    counted_from = models.DateTimeField(
        default=timezone.now, help_text="The deadline makes up for time lost before this."
    )
    silence = models.CharField(
        max_length=10,
        choices=Campaign.Silence,
        default=Campaign.Silence.WAITS,
        help_text="The campaign's rule when the offer was made.",
    )
    mail = models.ForeignKey(Mail, models.SET_NULL, null=True, related_name="+")
    opened_at = models.DateTimeField(null=True, help_text="When the student first saw it here.")
    reminded = models.BooleanField(default=False)
    alert = models.CharField(
        max_length=12, choices=Alert, blank=True, help_text="What the chair was last told of it."
    )

    accepted_at = models.DateTimeField(null=True, help_text="Kept if the promise ends later.")
    in_advance = models.BooleanField(default=False, help_text="Accepted by a standing answer.")
    moved_at = models.DateTimeField(null=True, help_text="When it was last answered or ended.")
    recorded_by = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        null=True,
        related_name="+",
        help_text="The chair, where that last move was theirs or made on the student's behalf.",
    )
    cut = models.PositiveIntegerField(null=True, help_text="Declined: the worst rank still wanted.")
    awarded = models.ForeignKey(
        Topic, models.PROTECT, null=True, related_name="+", help_text="Announced at the close."
    )
    fund = models.ForeignKey(
        Fund, models.PROTECT, null=True, related_name="+", help_text="Fixed with the topic."
    )

    objects = OfferQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        indexes = [models.Index(fields=["run", "status"], name="offers_by_status")]
        constraints = [
            models.UniqueConstraint(
                fields=["student"],
                condition=models.Q(status__in=["draft", "open", "accepted"]),
                name="one_promise_a_student",
            )
        ]

    def __str__(self) -> str:
        return f"Offer {self.pk}"

    def can_move(self, status: Status) -> bool:
        return status in self.MOVES.get(self.status, ())

    @property
    def is_open(self) -> bool:
        return self.status == self.Status.OPEN

    @property
    def is_overdue(self) -> bool:
        return self.is_open and self.deadline < timezone.now()

    def lost_time(
        self, outages: list[Outage] | None = None, waits: list[Outage] | None = None
    ) -> clock.Loss | None:
        """None while the clock stands still: the mail is not handed over, or has bounced."""
        if not (self.mail and self.mail.sent_at):
            return None
        if outages is None:
            outages = uptime.outages_since(self.counted_from)
        if waits is None:
            user = self.mail.recipient_id
            waits = clock.waits_for_links(self.counted_from, recipient=user)[user]
        return clock.loss(self.counted_from, self.mail.sent_at, self.deadline, outages, waits)

    @property
    def expires_by_itself(self) -> bool:
        """Silence means nothing unless the mail has left."""
        return self.silence == Campaign.Silence.WITHDRAWS and bool(self.mail and self.mail.sent_at)

    def has_time_left(self, now: datetime) -> bool:
        """Counting the time that the student lost, even before the deadline has moved for it."""
        if now <= self.deadline:
            return True
        lost = self.lost_time()
        return lost is not None and (lost.cause is not None or now <= self.deadline + lost.time)

    def takes_answers(self, now: datetime | None = None) -> bool:
        """An offer that waits for the chair is still a promise, so a late answer counts."""
        now = now or timezone.now()
        return self.is_open and (self.has_time_left(now) or not self.expires_by_itself)


class Standing(models.Model):
    """What a student has given up. Without a row, their whole list is in play."""

    class Left(models.TextChoices):
        WITHDREW = "withdrawn", _("Withdrew")
        NO_ANSWER = "expired", _("Did not answer")
        REVOKED = "revoked", _("Promise revoked by the jury")

    student = models.OneToOneField(Student, models.CASCADE, primary_key=True)
    cut = models.PositiveIntegerField(help_text="The worst rank still wanted; 0 for none.")
    left = models.CharField(max_length=10, choices=Left, blank=True)
    at = models.DateTimeField(auto_now=True)

    def __str__(self) -> str:
        return f"Standing of student {self.pk}"
