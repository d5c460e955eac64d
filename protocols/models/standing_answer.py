from django.conf import settings
from django.db import models
from django.db.models import F, Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from students.models import Student


class StandingAnswerQuerySet(models.QuerySet["StandingAnswer"]):
    def own(self) -> "StandingAnswerQuerySet":
        """Given for the student's present address, on their present application."""
        given = F("given_at")
        return self.filter(
            Q(account=F("student__user")) | Q(account=None, student__user=None),
            Q(student__applied_at=None) | Q(student__applied_at__lte=given),
            Q(student__retracted_at=None) | Q(student__retracted_at__lte=given),
        )

    def in_force(self) -> "StandingAnswerQuerySet":
        """The acceptances that an offer made now would meet. The sweep only tells of the others."""
        return self.own().filter(
            acceptance=StandingAnswer.Acceptance.STANDS,
            lapses_at__gt=timezone.now(),
            conditions_version=F("student__campaign__conditions_version"),
        )


class StandingAnswer(models.Model):
    """An answer given before any offer: the topics still wanted, and perhaps an acceptance."""

    class Acceptance(models.TextChoices):
        NONE = "none", _("Not given")
        STANDS = "stands", _("Stands")
        USED = "used", _("Met an offer")
        TAKEN_BACK = "taken-back", _("Taken back")
        LAPSED = "lapsed", _("Lapsed")
        VOID = "void", _("Void: the conditions have changed")
        ENDED = "ended", _("Ended with the student’s wait")

    student = models.OneToOneField(
        Student, models.CASCADE, primary_key=True, related_name="standing_answer"
    )
    cut = models.PositiveIntegerField(help_text="The worst rank still wanted.")
    # Until the launch the jury can still edit a ranking, and a rank would then mean other topics.
    kept = models.JSONField(help_text="Ids of the topics still wanted.")
    given_up = models.JSONField(help_text="Ids of the others.")

    acceptance = models.CharField(max_length=10, choices=Acceptance, db_index=True)
    lapses_at = models.DateTimeField(null=True)
    conditions_version = models.PositiveIntegerField(help_text="Those that the student read.")

    given_at = models.DateTimeField(default=timezone.now)
    account = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        null=True,
        related_name="+",
        help_text="The student's at the time: a wrong address may be a stranger's.",
    )
    by_chair = models.BooleanField(default=False)

    objects = StandingAnswerQuerySet.as_manager()

    def __str__(self) -> str:
        return f"Standing answer of student {self.pk}"

    @property
    def state(self) -> Acceptance:
        """Of the acceptance, even before the sweep has seen it end."""
        if self.acceptance == self.Acceptance.STANDS:
            if self.conditions_version != self.student.campaign.conditions_version:
                return self.Acceptance.VOID
            if self.lapses_at and self.lapses_at <= timezone.now():
                return self.Acceptance.LAPSED
        return self.Acceptance(self.acceptance)

    @property
    def accepts(self) -> bool:
        return self.state == self.Acceptance.STANDS
