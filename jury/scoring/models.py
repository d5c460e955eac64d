from decimal import Decimal
from typing import Final, Literal, NamedTuple

from django.conf import settings
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from grants.campaigns.models import MAX_VALUE, Campaign, Topic, value_field
from students.models import Student
from students.selection.models import Stage

# What a score is about: (student id, topic id). A student's record has no topic, and the reverse.
Subject = tuple[int | None, int | None]

ABSTAIN: Final = "abstain"
Mark = Decimal | Literal["abstain"] | None  # None is blank


class Box(NamedTuple):
    """Where a score goes: a criterion, and the student, the topic or both that it is about."""

    criterion_id: int
    student_id: int | None = None
    topic_id: int | None = None


class Rules(models.Model):
    """How a campaign is scored. A campaign without this row has the defaults."""

    class TieBreak(models.TextChoices):
        DRAW = "draw", _("A recorded draw")
        ENTRY = "entry", _("The order in which students were entered or imported")

    campaign = models.OneToOneField(Campaign, models.CASCADE, primary_key=True, related_name="+")
    top_score = models.PositiveSmallIntegerField(
        _("highest score"),
        default=20,
        validators=[MinValueValidator(1), MaxValueValidator(MAX_VALUE)],
    )
    recuse_supervisors = models.BooleanField(
        _("recuse jurors from the topics that they supervise"), default=True
    )
    scores_due = models.DateField(_("scores are due by"), null=True, blank=True)
    tie_break = models.CharField(max_length=8, choices=TieBreak, default=TieBreak.DRAW)
    frozen_panel = models.JSONField(
        null=True, editable=False, help_text="Whose scores counted where, at the launch."
    )

    def __str__(self) -> str:
        return f"Rules of campaign {self.pk}"

    @classmethod
    def of(cls, campaign: Campaign) -> "Rules":
        return cls.objects.filter(campaign=campaign).first() or cls(campaign=campaign)


class Criterion(models.Model):
    class About(models.TextChoices):
        STUDENT = "student", _("The student")
        TOPIC = "topic", _("The topic")
        PAIR = "pair", _("The student on the topic")

    campaign = models.ForeignKey(Campaign, models.CASCADE, related_name="criteria")
    name = models.CharField(_("name"), max_length=100)
    about = models.CharField(_("what is scored"), max_length=8, choices=About)
    weight = models.PositiveSmallIntegerField(
        _("weight"), default=1, validators=[MinValueValidator(1), MaxValueValidator(1000)]
    )
    guidance = models.TextField(_("guidance"), max_length=2000, blank=True)
    stage = models.ForeignKey(
        Stage,
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="criteria",
        help_text="None in a campaign without stages.",
    )

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["campaign", "name"], name="one_criterion_a_name")
        ]

    def __str__(self) -> str:
        return self.name

    def subject(self, student_id: int | None, topic_id: int | None) -> Subject:
        """The part of a pair that this criterion is about."""
        return (
            None if self.about == "topic" else student_id,
            None if self.about == "student" else topic_id,
        )


class Score(models.Model):
    """A juror's score. Without points it is an abstention; a blank has no row."""

    criterion = models.ForeignKey(Criterion, models.CASCADE, related_name="scores", db_index=False)
    juror = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="scores")
    student = models.ForeignKey(Student, models.CASCADE, null=True, related_name="+")
    topic = models.ForeignKey(Topic, models.CASCADE, null=True, related_name="+")
    points = value_field(_("score"))

    class Meta:
        constraints = [
            # Nulls are all distinct to a unique index, so each kind of subject needs its own.
            models.UniqueConstraint(
                fields=["criterion", "student", "topic", "juror"], name="one_score_a_pair"
            ),
            models.UniqueConstraint(
                fields=["criterion", "student", "juror"],
                condition=Q(topic=None),
                name="one_score_a_student",
            ),
            models.UniqueConstraint(
                fields=["criterion", "topic", "juror"],
                condition=Q(student=None),
                name="one_score_a_topic",
            ),
            models.CheckConstraint(
                condition=Q(points__range=(0, MAX_VALUE)), name="score_in_range"
            ),
        ]

    def __str__(self) -> str:
        return f"Score {self.pk}"


def mark_of(score: Score | None) -> Mark:
    if score is None:
        return None
    return ABSTAIN if score.points is None else score.points


class Conflict(models.Model):
    """A juror's declared conflict of interest with one student or one topic."""

    campaign = models.ForeignKey(Campaign, models.CASCADE, related_name="conflicts")
    juror = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="conflicts")
    student = models.ForeignKey(Student, models.CASCADE, null=True, related_name="+")
    topic = models.ForeignKey(Topic, models.CASCADE, null=True, related_name="+")

    class Meta:
        ordering = ["id"]
        constraints = [
            models.CheckConstraint(
                condition=Q(student=None) ^ Q(topic=None), name="conflict_with_one_thing"
            ),
            models.UniqueConstraint(fields=["juror", "student"], name="one_conflict_a_student"),
            models.UniqueConstraint(fields=["juror", "topic"], name="one_conflict_a_topic"),
        ]

    def __str__(self) -> str:
        return str(self.student or self.topic)
