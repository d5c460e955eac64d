from django.db import models
from django.utils.translation import gettext_lazy as _

from grants.campaigns.models import Campaign, Topic
from students.models import Student


class Requirement(models.Model):
    """A document that the call asks for."""

    campaign = models.ForeignKey(Campaign, models.CASCADE, related_name="requirements")
    name = models.CharField(_("name"), max_length=200)
    guidance = models.TextField(_("guidance"), max_length=2000, blank=True)
    required = models.BooleanField(_("required"), default=True)
    per_topic = models.BooleanField(_("one for each topic applied to"), default=False)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name


class Recall(models.Model):
    """The chair has asked one student for a document again. It lasts until one comes."""

    student = models.ForeignKey(Student, models.CASCADE, related_name="recalls")
    requirement = models.ForeignKey(Requirement, models.CASCADE, related_name="recalls")
    topic = models.ForeignKey(Topic, models.CASCADE, null=True, blank=True, related_name="+")
    reason = models.TextField(_("reason"), max_length=2000)
    until = models.DateTimeField(_("to be sent by"))

    def __str__(self) -> str:
        return self.reason
