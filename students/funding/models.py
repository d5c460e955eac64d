"""A campaign without a fund has one open pool. With funds, `Campaign.grants` is their sum."""

from typing import Any

from django.core.validators import MaxValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from grants.campaigns.models import Campaign, Topic
from grants.campaigns.models.campaign import MAX_GRANTS
from grants.sheets.limits import MAX_RULE_NAME
from students.models import Student


class Group(models.Model):
    class Kind(models.TextChoices):
        TOPICS = "topics", _("Topics")
        STUDENTS = "students", _("Students")

    campaign = models.ForeignKey(Campaign, models.CASCADE, related_name="groups")
    kind = models.CharField(_("group of"), max_length=8, choices=Kind)
    name = models.CharField(_("name"), max_length=MAX_RULE_NAME)
    visible = models.BooleanField(
        _("jurors and supervisors may see who is in it"),
        default=False,
        help_text=_("Otherwise only the chair and each student concerned know."),
    )
    topics = models.ManyToManyField(Topic, related_name="groups", blank=True)
    students = models.ManyToManyField(Student, related_name="groups", blank=True)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["campaign", "kind", "name"], name="one_group_a_name")
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def is_hidden(self) -> bool:
        """A group of topics never is."""
        return self.kind == self.Kind.STUDENTS and not self.visible

    @property
    def members(self) -> Any:
        """The manager of its topics or of its students."""
        return self.topics if self.kind == self.Kind.TOPICS else self.students


class Rule(models.Model):
    """It concerns the topics, and the students, of any of its groups; all, if it names none."""

    campaign = models.ForeignKey(Campaign, models.CASCADE, related_name="%(class)ss")
    name = models.CharField(_("name"), max_length=MAX_RULE_NAME)
    grants = models.PositiveIntegerField(
        _("number of grants"), validators=[MaxValueValidator(MAX_GRANTS)]
    )
    groups = models.ManyToManyField(Group, related_name="%(class)ss", blank=True)

    class Meta:
        abstract = True
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["campaign", "name"], name="one_%(class)s_a_name")
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def topic_groups(self) -> list[Group]:
        return [group for group in self.groups.all() if group.kind == Group.Kind.TOPICS]

    @property
    def student_groups(self) -> list[Group]:
        return [group for group in self.groups.all() if group.kind == Group.Kind.STUDENTS]

    @property
    def is_hidden(self) -> bool:
        return any(group.is_hidden for group in self.groups.all())


class Fund(Rule):
    """Pays for so many grants. During a run, moving its grants elsewhere may leave it none."""


class Limit(Rule):
    """The most awards, counting those of some funds, or of all if it names none."""

    funds = models.ManyToManyField(Fund, related_name="limits", blank=True)
