from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from grants.campaigns.models import Campaign


class Run(models.Model):
    """A campaign's offers. It changes only under the campaign's lock."""

    class Status(models.TextChoices):
        OFFERING = "offering", _("Offering")
        PAUSED = "paused", _("Paused")
        CLOSING = "closing", _("Closing early")
        SETTLED = "settled", _("Settled")
        CLOSED = "closed", pgettext_lazy("state of a run", "Closed")

    MOVES: dict[str, set[str]] = {
        Status.OFFERING: {Status.PAUSED, Status.CLOSING, Status.SETTLED},
        Status.PAUSED: {Status.OFFERING, Status.CLOSING},
        Status.CLOSING: {Status.OFFERING, Status.CLOSED},
        Status.SETTLED: {Status.OFFERING, Status.PAUSED, Status.CLOSED},
        Status.CLOSED: {Status.OFFERING, Status.PAUSED},
    }

    campaign = models.OneToOneField(Campaign, models.PROTECT, related_name="run")
    status = models.CharField(max_length=8, choices=Status, default=Status.OFFERING)
    protocol = models.CharField(max_length=10, help_text="The one in force.")
    steps = models.PositiveIntegerField(default=0, help_text="How many it has taken.")
    owed_since = models.DateTimeField(
        null=True, help_text="Set from a change until the engine has decided what follows it."
    )
    drafted_after = models.PositiveIntegerField(
        default=0, help_text="The number of steps that were known when the drafts were decided."
    )
    drafts_stopped_short = models.BooleanField(
        default=False, help_text="The solver met its limit before it had proved them the best."
    )
    announced = models.BooleanField(default=False, help_text="Students know that it has begun.")
    out_of_time = models.BooleanField(
        default=False, help_text="Offers are due, but too little time is left to answer them."
    )
    past_end = models.BooleanField(
        default=False, help_text="The chair has been told that it is open past the end of offers."
    )
    warned_at = models.DateTimeField(
        null=True, help_text="When the chair was told that it will close by itself."
    )
    waiting_told_to = models.BigIntegerField(
        null=True, help_text="While those who wait are being told so: the last student done."
    )
    fingerprint = models.CharField(max_length=64, blank=True, help_text="Of the frozen input.")
    closing_fingerprint = models.CharField(max_length=64, blank=True, help_text="The last one.")
    settled_at = models.DateTimeField(null=True, help_text="The last time.")
    closed_at = models.DateTimeField(null=True, help_text="The last time; it may have reopened.")

    def __str__(self) -> str:
        return f"Run of {self.campaign}"

    @property
    def is_closed(self) -> bool:
        return self.status == self.Status.CLOSED

    @property
    def is_cut_short(self) -> bool:
        """Offers that are due will not be made, so the protocol's guarantee does not hold."""
        return self.status == self.Status.CLOSING or (self.out_of_time and not self.is_closed)

    def can_move(self, status: Status) -> bool:
        return status in self.MOVES[self.status]

    def move(self, status: Status) -> None:
        if not self.can_move(status):
            raise self.refusal()
        self.status = status
        self.save(update_fields=["status"])

    def forget_the_end(self) -> None:
        """The end of offers has moved, so the chair is to be told of it anew."""
        self.past_end, self.warned_at = False, None
        self.save(update_fields=["past_end", "warned_at"])

    def refusal(self) -> ValidationError:
        message = _("This cannot be done while the run’s state is “%(status)s”.")
        return ValidationError(message % {"status": self.get_status_display()}, code="wrong-state")


class Frozen(models.Model):
    """The engine's input as it was at launch: ids and numbers only. Large, so kept apart."""

    run = models.OneToOneField(Run, models.CASCADE, primary_key=True, related_name="frozen")
    protocol = models.CharField(max_length=10)
    competition = models.JSONField()
    salt = models.CharField(max_length=64, blank=True, help_text="Of the fingerprints.")

    def __str__(self) -> str:
        return f"Input of run {self.pk}"


class Step(models.Model):
    """One of the engine's events. Replayed over the frozen input, they give the run's state."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="history")
    number = models.PositiveIntegerField()
    at = models.DateTimeField(default=timezone.now)
    event = models.JSONField()

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["run", "number"], name="one_step_a_number")]

    def __str__(self) -> str:
        return f"Step {self.number} of run {self.run_id}"


class Outlook(models.Model):
    """What the engine last said of a run, so that no page has to ask it."""

    run = models.OneToOneField(Run, models.CASCADE, primary_key=True, related_name="outlook")
    steps = models.PositiveIntegerField(default=0, help_text="How many of the run's it knows.")
    guarantee = models.CharField(max_length=16)
    matching = models.JSONField(default=list, help_text="[student, topic] of those who accepted.")
    awards = models.JSONField(
        null=True, help_text="The same as [student, topic, rank, value in units, paying fund]."
    )
    grants = models.PositiveIntegerField(default=0, help_text="Known once `awards` is.")
    value = models.DecimalField(max_digits=14, decimal_places=4, default=0)
    spending = models.JSONField(default=dict, help_text="The engine's, of each fund and limit.")
    told_idle = models.JSONField(
        default=dict, help_text="By fund, the grants that the chair knows it cannot give."
    )

    def __str__(self) -> str:
        return f"Outlook of run {self.pk}"

    @property
    def topics(self) -> dict[int, int]:
        """The provisional topic of each student who has accepted. Never shown to them."""
        return dict(self.matching)
