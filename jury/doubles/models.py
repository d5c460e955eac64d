from django.db import models

from grants.campaigns.models import Campaign


class Namesakes(models.Model):
    """Records that look alike, and that the chair has confirmed to be different people."""

    campaign = models.ForeignKey(Campaign, models.CASCADE, related_name="namesakes")
    students = models.JSONField(help_text="Their ids.")

    def __str__(self) -> str:
        return f"Namesakes {self.pk}"
