import secrets
from datetime import datetime

from django.conf import settings
from django.core.validators import MaxValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from grants.campaigns.models import Campaign
from grants.campaigns.models.campaign import plausible_date
from students.models import Student


class ReferenceTerms(models.Model):
    campaign = models.OneToOneField(Campaign, models.CASCADE, related_name="reference_terms")
    count = models.PositiveSmallIntegerField(
        _("letters of reference for each applicant"), default=0, validators=[MaxValueValidator(5)]
    )
    guidance = models.TextField(_("what a letter should say"), max_length=2000, blank=True)
    due = models.DateTimeField(
        _("letters are due by"), null=True, blank=True, validators=[plausible_date]
    )

    def __str__(self) -> str:
        return f"References for {self.campaign}"

    @classmethod
    def of(cls, campaign: Campaign) -> "ReferenceTerms":
        return cls.objects.filter(campaign=campaign).first() or cls(campaign_id=campaign.pk)

    def due_for(self, student: Student) -> datetime | None:
        """Never before the student's own deadline."""
        return max(filter(None, [self.due, student.deadline]), default=None)


def new_token() -> str:
    return secrets.token_urlsafe(24)


class Referee(models.Model):
    student = models.ForeignKey(Student, models.CASCADE, related_name="referees")
    # A row for the outbox to write to, and for erasure to find. They never need to sign in.
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="refereeing")
    name = models.CharField(_("name"), max_length=200)
    language = models.CharField(_("language"), max_length=8, choices=settings.LANGUAGES)
    token = models.CharField(max_length=64, unique=True, default=new_token)
    asked_at = models.DateTimeField(default=timezone.now, help_text="Or last reminded.")
    reminders = models.PositiveSmallIntegerField(default=0)
    declined_at = models.DateTimeField(null=True, blank=True)
    arrived_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["student", "user"], name="one_letter_a_referee")
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def path(self) -> str:
        """Whoever has it can send the letter, but not read it."""
        return reverse("applications:reference", args=[self.token])


class Letter(models.Model):
    referee = models.OneToOneField(Referee, models.CASCADE, primary_key=True, related_name="letter")
    content = models.BinaryField()

    def __str__(self) -> str:
        return f"Letter {self.pk}"
