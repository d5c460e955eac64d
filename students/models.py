import secrets
from datetime import datetime

from django.conf import settings
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from grants.campaigns.models import MAX_VALUE, Campaign, Supervisor, Topic, value_field
from grants.site.database.folding import FoldedField, Folding, FoldingQuerySet


def new_number() -> str:
    """Drawn, so that it tells nothing of who applied when. No two signs look alike."""
    signs = "".join(secrets.choice("23456789BCDFGHJKMNPQRSTVWXZ") for _sign in range(8))
    return f"{signs[:4]}-{signs[4:]}"


class Student(Folding):
    """A candidate in one campaign. Without an account, they have no address yet."""

    campaign = models.ForeignKey(Campaign, models.CASCADE, related_name="students")
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="students"
    )
    name = models.CharField(_("name"), max_length=200, blank=True)
    reference = models.CharField(_("student id"), max_length=200, blank=True)
    number = models.CharField(
        _("application number"), max_length=9, default=new_number, editable=False
    )
    key = FoldedField("name")
    reference_key = FoldedField("reference")
    eligible = models.BooleanField(default=True)
    position = models.PositiveIntegerField(
        null=True, blank=True, help_text="In the tie-break order, once that is set or drawn."
    )
    applied_at = models.DateTimeField(
        null=True, blank=True, help_text="When they last sent their application on the site."
    )
    retracted_at = models.DateTimeField(
        null=True, blank=True, help_text="When they withdrew their application, before any offer."
    )
    more_time_until = models.DateTimeField(
        null=True, blank=True, help_text="A deadline of their own, which the chair has allowed."
    )
    reminded_of = models.DateTimeField(
        null=True, blank=True, help_text="The deadline before which they were last reminded."
    )

    objects = FoldingQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["campaign", "user"], name="one_student_an_account"),
            models.UniqueConstraint(
                fields=["campaign", "reference"],
                condition=~models.Q(reference=""),
                name="one_student_a_reference",
            ),
        ]

    def __str__(self) -> str:
        return self.name or self.reference or self.email or _("Student %(id)s") % {"id": self.pk}

    @property
    def email(self) -> str:
        return self.user.email if self.user and self.user.is_active else ""

    @property
    def deadline(self) -> datetime | None:
        closes = self.campaign.applications_close
        return max(closes, self.more_time_until or closes) if closes else None

    def may_edit_at(self, when: datetime) -> bool:
        opens, deadline = self.campaign.applications_open, self.deadline
        if self.campaign.launched_at or not (opens and deadline):
            return False
        return opens <= when <= deadline

    @property
    def may_edit(self) -> bool:
        return self.may_edit_at(timezone.now())

    def ranking(self) -> "models.QuerySet[Candidacy]":
        candidacies = self.candidacies.select_related("topic__supervisor")
        return candidacies.order_by("rank", "topic__key", "topic")

    def ranking_with_opinions(self) -> "list[tuple[Candidacy, Opinion | None]]":
        opinions = {each.topic_id: each for each in self.opinions.select_related("author")}
        return [(candidacy, opinions.get(candidacy.topic_id)) for candidacy in self.ranking()]

    def attachments(self) -> "models.QuerySet[Document]":
        """The documents, for a list: their bytes stay in the database."""
        return self.documents.defer("content")


class Candidacy(models.Model):
    """A student/topic pair: the student's rank (1 is best; equal ranks are ties)."""

    student = models.ForeignKey(Student, models.CASCADE, related_name="candidacies")
    topic = models.ForeignKey(Topic, models.CASCADE, related_name="candidacies")
    rank = models.PositiveIntegerField(
        _("rank"), validators=[MinValueValidator(1), MaxValueValidator(100_000)]
    )
    # As entered or imported. Where jurors score on criteria, it overrides their mean.
    value = value_field(_("value"))
    eligible = models.BooleanField(default=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["student", "topic"], name="one_candidacy_a_pair"),
            models.CheckConstraint(condition=models.Q(rank__gte=1), name="ranks_start_at_one"),
            models.CheckConstraint(
                condition=models.Q(value__range=(0, MAX_VALUE)), name="value_in_range"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.student}: {self.topic}"


class Document(models.Model):
    """A PDF of an application. In the database, it is saved, backed up and erased with the rest."""

    student = models.ForeignKey(Student, models.CASCADE, related_name="documents")
    name = models.CharField(max_length=200)
    size = models.PositiveIntegerField()
    content = models.BinaryField()
    added_at = models.DateTimeField(default=timezone.now)
    requirement = models.ForeignKey(
        "documents.Requirement", models.SET_NULL, null=True, blank=True, related_name="documents"
    )
    topic = models.ForeignKey(Topic, models.CASCADE, null=True, blank=True, related_name="+")

    class Meta:
        ordering = ["id"]
        # Finding who lacks a document then reads no row, each of which holds a whole file.
        indexes = [models.Index(fields=["requirement", "student", "topic"], name="filled_slots")]

    def __str__(self) -> str:
        return self.name


class Opinion(models.Model):
    """What a topic's supervisor thinks of an applicant. It informs the jury and is no score."""

    class Verdict(models.TextChoices):
        VERY_FAVOURABLE = "very-favourable", _("Very favourable")
        FAVOURABLE = "favourable", _("Favourable")
        RESERVED = "reserved", _("With reservations")
        UNFAVOURABLE = "unfavourable", _("Unfavourable")

    # Not tied to the candidacy, which a student could drop and take again to be rid of it.
    student = models.ForeignKey(Student, models.CASCADE, related_name="opinions")
    topic = models.ForeignKey(Topic, models.CASCADE, related_name="opinions")
    # The topic may pass to another supervisor, who did not write this.
    author = models.ForeignKey(Supervisor, models.SET_NULL, null=True, blank=True, related_name="+")
    verdict = models.CharField(_("opinion"), max_length=16, choices=Verdict)
    comment = models.TextField(_("comment"), max_length=5000, blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["student", "topic"], name="one_opinion_a_pair")
        ]

    def __str__(self) -> str:
        return self.get_verdict_display()
