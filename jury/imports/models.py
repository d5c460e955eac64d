from datetime import datetime, timedelta

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from grants.campaigns.models import Campaign

KEPT_FOR = timedelta(days=1)
LEASE = timedelta(minutes=2)  # renewed at each step


class UploadQuerySet(models.QuerySet["Upload"]):
    def owed(self) -> "UploadQuerySet":
        """To be read or saved, with no worker at it, or none that still shows signs of life."""
        idle = models.Q(claimed_at=None) | models.Q(claimed_at__lt=timezone.now() - LEASE)
        return self.filter(idle, status__in=Upload.BUSY)


class Upload(models.Model):
    """A file on its way into a campaign. Saving empties it, and after a day it is deleted."""

    class Status(models.TextChoices):
        READING = "reading", _("Being read")
        REFUSED = "refused", _("Has problems")
        READY = "ready", _("Ready to save")
        SAVING = "saving", _("Being saved")
        SAVED = "saved", _("Saved")

    class Step(models.IntegerChoices):
        WAITING = 0, _("Waiting for its turn")
        READING = 1, _("Reading the file")
        COMPARING = 2, _("Comparing it with the campaign")
        WRITING = 3, _("Writing the changes")

    BUSY = (Status.READING, Status.SAVING)

    campaign = models.ForeignKey(Campaign, models.CASCADE, related_name="uploads")
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="uploads")
    name = models.CharField(max_length=200)
    size = models.PositiveIntegerField()
    content = models.BinaryField()
    created_at = models.DateTimeField(default=timezone.now)

    options = models.JSONField(default=dict, help_text="The author's corrections and answers.")
    reason = models.TextField(blank=True, help_text="Why values override the jurors' scores.")
    preview = models.JSONField(default=dict)

    status = models.CharField(max_length=8, choices=Status, default=Status.READING)
    version = models.PositiveIntegerField(
        default=1, help_text="Rises with each request, so that older work and pages do not count."
    )
    step = models.PositiveSmallIntegerField(choices=Step, default=Step.WAITING)
    tries = models.PositiveSmallIntegerField(default=0)
    claimed_at = models.DateTimeField(null=True)

    objects = UploadQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name

    @property
    def busy(self) -> bool:
        return self.status in self.BUSY

    @property
    def percent(self) -> int:
        if not self.busy:
            return 100
        return ((5, 15, 40, 50) if self.status == self.Status.SAVING else (5, 25, 70))[self.step]

    @property
    def expires_at(self) -> datetime:
        return self.created_at + KEPT_FOR
