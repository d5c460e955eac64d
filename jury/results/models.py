from django.db import models

from protocols.models import Run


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
