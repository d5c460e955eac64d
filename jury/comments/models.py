from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from students.models import Student
from students.selection.models import Stage

MOST_CHARACTERS = 5000


class Comment(models.Model):
    """A juror has one for each application in each stage. It is for the jury alone."""

    student = models.ForeignKey(Student, models.CASCADE, related_name="comments")
    stage = models.ForeignKey(Stage, models.CASCADE, null=True, related_name="comments")
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="comments")
    text = models.TextField(_("comment"), max_length=MOST_CHARACTERS)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["student", "stage", "author"], name="one_comment_a_stage"
            ),
            models.UniqueConstraint(
                fields=["student", "author"], condition=Q(stage=None), name="one_comment_each"
            ),
        ]

    def __str__(self) -> str:
        return self.text
