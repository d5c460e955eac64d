from django.conf import settings
from django.db import models

from grants.campaigns.models import Campaign, Topic
from students.models import Student


class Conflict(models.Model):
    """A juror's declared conflict of interest with one student or one topic."""

    campaign = models.ForeignKey(Campaign, models.CASCADE, related_name="conflicts")
    juror = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="conflicts")
    student = models.ForeignKey(Student, models.CASCADE, null=True, related_name="+")
    topic = models.ForeignKey(Topic, models.CASCADE, null=True, related_name="+")

    def __str__(self) -> str:
        return str(self.student or self.topic)
