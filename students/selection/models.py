from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from grants.campaigns.models import Campaign, Member, Topic, value_field
from grants.campaigns.models.campaign import MAX_GRANTS
from students.models import Student


class Stage(models.Model):
    """Stages follow each other in the order of their ids."""

    campaign = models.ForeignKey(Campaign, models.CASCADE, related_name="stages")
    name = models.CharField(_("name"), max_length=100)
    weight = models.PositiveSmallIntegerField(
        _("weight"), default=1, validators=[MinValueValidator(0), MaxValueValidator(1000)]
    )
    pass_mark = value_field(_("pass mark"))
    lets_through = models.PositiveIntegerField(
        _("students let through"),
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(MAX_GRANTS)],
    )
    scores_due = models.DateField(_("scores are due by"), null=True, blank=True)
    closed_at = models.DateTimeField(null=True, editable=False)
    frozen_panel = models.JSONField(
        null=True, editable=False, help_text="Whose scores counted where, at the close."
    )

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["campaign", "name"], name="one_stage_a_name")
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def sifts(self) -> bool:
        return self.pass_mark is not None or self.lets_through is not None


class Amendment(models.Model):
    """The chair put a student on a stage's list, or took them off. The log has the reason."""

    stage = models.ForeignKey(Stage, models.CASCADE, related_name="amendments")
    student = models.ForeignKey(Student, models.CASCADE, related_name="+")
    through = models.BooleanField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["stage", "student"], name="one_amendment_a_student")
        ]

    def __str__(self) -> str:
        return f"Amendment {self.pk}"


class Passage(models.Model):
    """How a closed stage ended for a student. Their scores in it are frozen from then on."""

    class Result(models.TextChoices):
        THROUGH = "through", _("Goes through")
        BELOW_PASS_MARK = "below-pass-mark", _("Below the pass mark")
        NOT_SHORTLISTED = "not-shortlisted", _("Not shortlisted")
        REMOVED = "removed", _("Removed by the chair")

    stage = models.ForeignKey(Stage, models.CASCADE, related_name="passages")
    student = models.ForeignKey(Student, models.CASCADE, related_name="passages")
    result = models.CharField(max_length=16, choices=Result)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["stage", "student"], name="one_passage_a_student")
        ]

    def __str__(self) -> str:
        return self.get_result_display()


class Failure(models.Model):
    """A pair below the pass mark of a closed stage."""

    # Not tied to the candidacy, which a student could drop and take again to be rid of it.
    stage = models.ForeignKey(Stage, models.CASCADE, related_name="failures")
    student = models.ForeignKey(Student, models.CASCADE, related_name="+", db_index=False)
    topic = models.ForeignKey(Topic, models.CASCADE, related_name="+")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["student", "topic"], name="one_failure_a_pair")
        ]

    def __str__(self) -> str:
        return f"Failure {self.pk}"


class Panel(models.Model):
    """Members of the jury who read or interview together."""

    campaign = models.ForeignKey(Campaign, models.CASCADE, related_name="panels")
    name = models.CharField(_("name"), max_length=100)
    members = models.ManyToManyField(Member, related_name="panels")

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["campaign", "name"], name="one_panel_a_name")
        ]

    def __str__(self) -> str:
        return self.name


class Assignment(models.Model):
    """Who scores an application. In a stage that has none, everyone scores everything."""

    student = models.ForeignKey(Student, models.CASCADE, related_name="assignments")
    stage = models.ForeignKey(
        Stage,
        models.CASCADE,
        null=True,
        related_name="assignments",
        help_text="None in a campaign without stages.",
    )
    member = models.ForeignKey(Member, models.CASCADE, null=True, related_name="assignments")
    panel = models.ForeignKey(Panel, models.CASCADE, null=True, related_name="assignments")

    class Meta:
        constraints = [
            models.CheckConstraint(
                condition=Q(member=None) ^ Q(panel=None), name="assigned_to_one_thing"
            )
        ]

    def __str__(self) -> str:
        return f"Assignment {self.pk}"


class Notice(models.Model):
    """What a student who is out is told. Until it is released, it is the chair's draft."""

    student = models.OneToOneField(Student, models.CASCADE, primary_key=True, related_name="+")
    reason = models.TextField()
    appeal = models.TextField(blank=True, help_text="How to contest it.")
    released_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return self.reason
