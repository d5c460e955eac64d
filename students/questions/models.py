from datetime import date

from django.db import models
from django.utils.translation import gettext_lazy as _

from grants.campaigns.models import Campaign
from grants.site.templatetags import long_date, number
from students.funding.models import Group
from students.models import Student


class Question(models.Model):
    class Kind(models.TextChoices):
        SHORT = "short", _("Short text")
        LONG = "long", _("Long text")
        CHOICE = "choice", _("A choice from a list")
        YES_NO = "yes-no", _("Yes or no")
        DATE = "date", _("A date")
        NUMBER = "number", _("A number")

    campaign = models.ForeignKey(Campaign, models.CASCADE, related_name="questions")
    text = models.CharField(_("question"), max_length=300)
    guidance = models.TextField(_("guidance"), max_length=2000, blank=True)
    kind = models.CharField(_("kind of answer"), max_length=8, choices=Kind, default=Kind.SHORT)
    choices = models.TextField(_("choices"), max_length=10_000, blank=True)  # one a line
    required = models.BooleanField(_("required"), default=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.text

    @property
    def options(self) -> dict[str, str]:
        """The label of each answer that can be picked; none for a question that is typed."""
        if self.kind == self.Kind.YES_NO:
            return {"yes": str(_("Yes")), "no": str(_("No"))}
        return {choice: choice for choice in self.choices.splitlines()}

    @property
    def is_hidden(self) -> bool:
        """From jurors and supervisors. Every answer is, or the one left out would tell."""
        return any(not each.group or each.group.is_hidden for each in self.placements.all())


class Placement(models.Model):
    """Whoever gives this answer joins this group."""

    question = models.ForeignKey(Question, models.CASCADE, related_name="placements")
    answer = models.TextField()
    # The row outlives its group, so that removing a hidden group reveals no answer.
    group = models.ForeignKey(Group, models.SET_NULL, null=True, related_name="placements")

    def __str__(self) -> str:
        return f"{self.question.options.get(self.answer, self.answer)} → {self.group}"


class Correction(models.Model):
    """The chair has overruled a student's answers about a group, and new ones do not undo that."""

    student = models.ForeignKey(Student, models.CASCADE, related_name="corrections")
    group = models.ForeignKey(Group, models.CASCADE, related_name="+")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["student", "group"], name="one_correction_a_group")
        ]

    def __str__(self) -> str:
        return f"{self.student}: {self.group}"


class Answer(models.Model):
    """Never blank. Dates are in ISO 8601 and numbers have a point, whoever typed them."""

    student = models.ForeignKey(Student, models.CASCADE, related_name="answers")
    question = models.ForeignKey(Question, models.CASCADE, related_name="answers")
    value = models.TextField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["student", "question"], name="one_answer_a_question")
        ]

    def __str__(self) -> str:
        """In the reader's language."""
        if self.question.kind == Question.Kind.DATE:
            return long_date(date.fromisoformat(self.value))
        if self.question.kind == Question.Kind.NUMBER:
            return number(self.value)
        return self.question.options.get(self.value, self.value)
