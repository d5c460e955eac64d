from django.conf import settings
from django.core.validators import MaxValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from grants.campaigns.models.campaign import MAX_GRANTS, Campaign
from grants.site.database.folding import FoldedField, Folding, FoldingQuerySet


class Supervisor(Folding):
    """Someone who supervises topics. With an account, they hold the supervisor's role."""

    campaign = models.ForeignKey(Campaign, models.CASCADE, related_name="supervisors")
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="supervisors"
    )
    name = models.CharField(_("name"), max_length=200)
    key = FoldedField("name")
    cap = models.PositiveIntegerField(
        _("most grants over all their topics"),
        null=True,
        blank=True,
        validators=[MaxValueValidator(MAX_GRANTS)],
    )

    objects = FoldingQuerySet.as_manager()

    class Meta:
        ordering = ["key", "id"]
        constraints = [
            models.UniqueConstraint(fields=["campaign", "name"], name="one_supervisor_a_name"),
            models.UniqueConstraint(fields=["campaign", "user"], name="one_supervisor_an_account"),
        ]

    def __str__(self) -> str:
        return self.name


class TopicQuerySet(FoldingQuerySet["Topic"]):
    def approved(self) -> "TopicQuerySet":
        return self.filter(status=Topic.Status.APPROVED)


class Topic(Folding):
    class Status(models.TextChoices):
        PROPOSED = "proposed", _("Proposed")
        APPROVED = "approved", _("Approved")
        REJECTED = "rejected", _("Not approved")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    campaign = models.ForeignKey(Campaign, models.CASCADE, related_name="topics")
    title = models.CharField(_("title"), max_length=300)
    description = models.TextField(_("description"), max_length=10_000, blank=True)
    key = FoldedField("title")
    description_key = FoldedField("description")
    supervisor = models.ForeignKey(
        Supervisor,
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="topics",
        verbose_name=_("supervisor"),
    )
    places = models.PositiveIntegerField(
        _("places"), default=1, validators=[MaxValueValidator(MAX_GRANTS)]
    )
    status = models.CharField(max_length=10, choices=Status, default=Status.APPROVED)

    objects = TopicQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["campaign", "title"], name="one_topic_a_title")
        ]

    def __str__(self) -> str:
        return self.title
