from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from grants.campaigns.models import Campaign


class PublicationQuerySet(models.QuerySet["Publication"]):
    def public(self) -> "PublicationQuerySet":
        return self.filter(taken_down_at=None, campaign__anonymised_at=None)


class Publication(models.Model):
    """It holds its own copy of every word, so that nothing but an erasure changes it."""

    class By(models.TextChoices):
        NUMBER = "number", _("By application number")
        NAME = "name", _("By name")

    campaign = models.ForeignKey(Campaign, models.CASCADE, related_name="publications")
    edition = models.PositiveIntegerField(help_text="1 for the campaign's first.")
    by = models.CharField(max_length=8, choices=By)
    title = models.CharField(max_length=200)
    institution = models.TextField(blank=True)
    note = models.TextField(blank=True)
    is_exact = models.BooleanField(help_text="Whether offers follow the reserve's order.")
    fingerprint = models.CharField(max_length=64, blank=True, help_text="Of the run's launch.")
    closing_fingerprint = models.CharField(max_length=64, blank=True, help_text="If it was closed.")
    time_zone = models.CharField(max_length=64)
    published_at = models.DateTimeField(default=timezone.now)
    taken_down_at = models.DateTimeField(null=True)

    objects = PublicationQuerySet.as_manager()

    class Meta:
        ordering = ["-edition"]
        constraints = [
            models.UniqueConstraint(fields=["campaign", "edition"], name="one_list_an_edition")
        ]

    def __str__(self) -> str:
        return f"Publication {self.pk}"


class Section(models.Model):
    """The main list, or a reserve list."""

    publication = models.ForeignKey(Publication, models.CASCADE, related_name="sections")
    is_main = models.BooleanField()
    fund = models.TextField(blank=True)
    lines = models.JSONField(help_text="[student id, label], in order. Erased: an empty label.")
    is_cut = models.BooleanField(default=False, help_text="Others are waiting, further down.")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        if self.is_main:
            return str(_("Main list"))
        if self.fund:
            return _("Reserve list: %(fund)s") % {"fund": self.fund}
        return str(_("Reserve list"))

    def labels(self) -> list[str]:
        erased = str(_("(erased)"))
        return [label or erased for _student, label in self.lines]
