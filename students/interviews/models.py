from uuid import uuid4

from django.core.validators import URLValidator
from django.db import models
from django.db.models import F, Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from grants.campaigns.models import Campaign
from students.models import Student
from students.selection.models import Panel, Stage


class Slot(models.Model):
    """A time at which a panel can see one student."""

    campaign = models.ForeignKey(Campaign, models.CASCADE, related_name="slots")
    stage = models.ForeignKey(Stage, models.RESTRICT, related_name="slots")
    panel = models.ForeignKey(
        Panel, models.RESTRICT, null=True, related_name="slots", help_text="None: the whole jury."
    )
    starts_at = models.DateTimeField()
    ends_at = models.DateTimeField()
    room = models.CharField(_("room"), max_length=200, blank=True)
    link = models.CharField(
        _("link to the video call"),
        max_length=1000,
        blank=True,
        validators=[URLValidator(["https", "http"])],
    )

    class Meta:
        ordering = ["starts_at", "id"]
        constraints = [
            models.CheckConstraint(
                condition=Q(ends_at__gt=F("starts_at")), name="slot_has_a_length"
            )
        ]

    def __str__(self) -> str:
        return f"Slot {self.pk}"

    @property
    def minutes(self) -> int:
        return round((self.ends_at - self.starts_at).total_seconds() / 60)

    @property
    def has_begun(self) -> bool:
        return self.starts_at <= timezone.now()


class Interview(models.Model):
    """A student has been told that they are in a stage, and may have a slot in it."""

    stage = models.ForeignKey(Stage, models.CASCADE, related_name="interviews")
    student = models.ForeignKey(Student, models.CASCADE, related_name="interviews")
    slot = models.OneToOneField(Slot, models.SET_NULL, null=True, related_name="interview")
    invited_at = models.DateTimeField(default=timezone.now)
    asked_at = models.DateTimeField(default=timezone.now, help_text="When last asked to book.")
    uid = models.UUIDField(default=uuid4, help_text="Names the event in people's calendars.")
    revision = models.PositiveIntegerField(default=0, help_text="A higher one replaces the event.")

    class Meta:
        ordering = ["stage_id", "id"]
        constraints = [
            models.UniqueConstraint(fields=["stage", "student"], name="one_interview_a_stage")
        ]

    def __str__(self) -> str:
        return f"Interview {self.pk}"
