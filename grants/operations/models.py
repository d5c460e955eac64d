from datetime import datetime, timedelta

from django.conf import settings
from django.db import models
from django.utils import timezone


class Sweep(models.Model):
    """One row: when the sweep last went through without a failure."""

    at = models.DateTimeField()

    def __str__(self) -> str:
        return f"Sweep at {self.at}"


class Pulse(models.Model):
    """One row: when a web server last reached the database."""

    at = models.DateTimeField(default=timezone.now)
    restored = models.BooleanField(default=False, help_text="None has since a backup was restored.")

    def __str__(self) -> str:
        return f"Pulse at {self.at}"


class Outage(models.Model):
    """A time without service."""

    start = models.DateTimeField()
    end = models.DateTimeField(null=True, db_index=True)
    restored = models.BooleanField(
        default=False, help_text="It ended with a backup: what people did meanwhile is lost."
    )

    class Meta:
        ordering = ["start"]

    def __str__(self) -> str:
        return f"Outage from {self.start}"


def last_sweep() -> datetime | None:
    return Sweep.objects.values_list("at", flat=True).first()


def is_late(since: datetime | None) -> bool:
    """Whether background work that was owed at that time should have been done by now."""
    patience = timedelta(seconds=max(60, 4 * settings.SWEEP_SECONDS))
    return since is None or timezone.now() - since > patience
