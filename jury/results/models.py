from django.db import models
from django.utils import timezone

from protocols.models import Run
from students.models import Student


class Explanation(models.Model):
    """Why students have no grant and grants no student, as the engine last worked it out."""

    run = models.OneToOneField(Run, models.CASCADE, primary_key=True, related_name="+")
    steps = models.PositiveIntegerField(help_text="How many of the run's it holds for.")
    at = models.DateTimeField()
    students = models.JSONField(help_text="The ids of the students, by reason.")
    unused = models.JSONField(help_text="The number of grants, by reason.")
    rules = models.JSONField(default=dict, help_text="The funds and limits in the way.")

    def __str__(self) -> str:
        return f"Explanation of run {self.pk}"


class Check(models.Model):
    """What came of replaying a closed run's record."""

    run = models.OneToOneField(Run, models.CASCADE, primary_key=True, related_name="+")
    steps = models.PositiveIntegerField(help_text="How many of the run's it holds for.")
    verdict = models.JSONField(help_text="The engine's Verdict.")

    def __str__(self) -> str:
        return f"Check of run {self.pk}"


class Printout(models.Model):
    """PDFs that take too long for a request. They hold names, so they are not kept for long."""

    class Kind(models.TextChoices):
        MINUTES = "minutes"
        LETTERS = "letters"

    run = models.ForeignKey(Run, models.CASCADE, related_name="printouts")
    kind = models.CharField(max_length=7, choices=Kind)
    language = models.CharField(max_length=10, help_text="Blank for letters: each has its own.")
    basis = models.CharField(max_length=64, help_text="A digest of what it was made from.")
    asked_at = models.DateTimeField(default=timezone.now)
    done = models.PositiveIntegerField(default=0)
    total = models.PositiveIntegerField()
    tries = models.PositiveSmallIntegerField(default=0, help_text="Since it last moved on.")
    leased_until = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["run", "kind", "language"], name="one_printout_a_kind")
        ]

    def __str__(self) -> str:
        return f"Printout of the {self.kind} of run {self.run_id}"


class Sheet(models.Model):
    """One PDF of a printout."""

    printout = models.ForeignKey(Printout, models.CASCADE, related_name="sheets")
    student = models.ForeignKey(Student, models.CASCADE, null=True, related_name="+")
    content = models.BinaryField(help_text="Empty for a letter that is held back.")

    def __str__(self) -> str:
        return f"Sheet {self.pk}"
