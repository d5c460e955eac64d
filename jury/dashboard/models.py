from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from grants.campaigns.models import Campaign


class ForecastQuerySet(models.QuerySet["Forecast"]):
    def unfinished(self) -> "ForecastQuerySet":
        return self.filter(status=Forecast.Status.WORKING)

    def owed(self) -> "ForecastQuerySet":
        """Not yet taken up, or left by a worker that has died."""
        return self.unfinished().filter(leased_until__lte=timezone.now())


class Forecast(models.Model):
    """A campaign's latest forecast. It holds numbers only."""

    class Status(models.TextChoices):
        WORKING = "working"
        DONE = "done"
        FAILED = "failed"

    campaign = models.OneToOneField(Campaign, models.CASCADE, primary_key=True, related_name="+")
    leave = models.PositiveSmallIntegerField(
        _("chance that a student leaves, in %"), default=25, validators=[MaxValueValidator(100)]
    )
    raise_bar = models.PositiveSmallIntegerField(
        _("chance that a student raises their bar, in %"),
        default=25,
        validators=[MaxValueValidator(100)],
    )
    in_advance = models.PositiveSmallIntegerField(
        _("students who answer in advance, in %"),
        default=0,
        blank=True,
        validators=[MaxValueValidator(100)],
    )
    wave_days = models.PositiveSmallIntegerField(
        _("days that a wave takes"), validators=[MinValueValidator(1), MaxValueValidator(365)]
    )
    end_by = models.DateField(_("date by which to end"))
    asked_at = models.DateTimeField(default=timezone.now)

    status = models.CharField(max_length=8, choices=Status, default=Status.WORKING)
    percent = models.PositiveSmallIntegerField(default=0)
    tries = models.PositiveSmallIntegerField(default=0)
    leased_until = models.DateTimeField(default=timezone.now)

    basis = models.CharField(max_length=30, blank=True, help_text="The state that was simulated.")
    prospects = models.JSONField(default=list, blank=True, help_text="The engine's Prospects.")

    objects = ForecastQuerySet.as_manager()

    def __str__(self) -> str:
        return f"Forecast of campaign {self.pk}"
