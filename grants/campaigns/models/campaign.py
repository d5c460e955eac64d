import secrets
from datetime import datetime, timedelta
from decimal import Decimal
from functools import cache
from typing import Any
from zoneinfo import ZoneInfo, available_timezones

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.validators import EmailValidator, MaxValueValidator, MinValueValidator
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from grants import addresses

MAX_VALUE = 10_000
MAX_GRANTS = 50_000


def value_field(label: Any, **options: Any) -> "models.DecimalField[Any, Decimal | None]":
    """A value of the jury's: 0 to 10,000 with four decimals. Blank is not zero."""
    return models.DecimalField(
        label,
        max_digits=9,
        decimal_places=4,
        null=True,
        blank=True,
        validators=[MinValueValidator(0), MaxValueValidator(MAX_VALUE)],
        **options,
    )


@cache
def time_zones() -> list[tuple[str, str]]:
    cities = (name for name in available_timezones() if "/" in name and "Etc/" not in name)
    return [(name, name.replace("_", " ")) for name in ["UTC", *sorted(cities)]]


def plausible_date(when: datetime) -> None:
    if not 2000 <= when.year < 2200:
        raise ValidationError(_("Check the year."), code="year")


def in_three_months() -> datetime:
    return (timezone.now() + timedelta(days=90)).replace(hour=12, minute=0, second=0, microsecond=0)


def new_seed() -> int:
    return secrets.randbelow(10**9)


class Campaign(models.Model):
    class Silence(models.TextChoices):
        WITHDRAWS = "withdraws", _("The student is out, and the grant goes to the next")
        WAITS = "waits", _("The offer stays open until the chair decides")

    class Scoring(models.TextChoices):
        DIRECT = "direct", _("One value a pair, entered or imported")
        CRITERIA = "criteria", _("Jurors score on weighted criteria")

    name = models.CharField(_("name"), max_length=200)
    institution = models.CharField(_("institution"), max_length=200, blank=True)
    description = models.TextField(_("description"), max_length=5000, blank=True)
    contact = models.EmailField(_("address for students’ questions"), blank=True)
    grants = models.PositiveIntegerField(
        _("number of grants"), validators=[MaxValueValidator(MAX_GRANTS)]
    )
    language = models.CharField(
        _("language"), max_length=8, choices=settings.LANGUAGES, default="en"
    )
    time_zone = models.CharField(_("time zone"), max_length=64, choices=time_zones, default="UTC")

    # Applications
    is_public = models.BooleanField(_("publish the topics and dates"), default=False)
    applications_open = models.DateTimeField(
        _("applications open"), validators=[plausible_date], null=True, blank=True
    )
    applications_close = models.DateTimeField(
        _("applications close"), validators=[plausible_date], null=True, blank=True
    )
    least_topics = models.PositiveSmallIntegerField(
        _("minimum number of topics in an application"),
        default=1,
        validators=[MinValueValidator(1)],
    )
    most_topics = models.PositiveSmallIntegerField(
        _("maximum number of topics in an application"),
        default=10,
        validators=[MaxValueValidator(100)],
    )
    chair_edits_applications = models.BooleanField(
        _("only the chair changes an application that a student sent"), default=False
    )

    # Values
    scoring = models.CharField(_("scoring"), max_length=8, choices=Scoring, default=Scoring.DIRECT)
    blind_scoring = models.BooleanField(_("blind scoring"), default=False)
    least_value = value_field(_("minimum value for a grant"))
    draw_seed = models.PositiveIntegerField(default=new_seed, editable=False)  # of the tie-break

    # Offers
    offers_end = models.DateTimeField(
        _("offers end"), default=in_three_months, validators=[plausible_date]
    )
    answer_days = models.PositiveSmallIntegerField(
        _("days to answer"), default=5, validators=[MinValueValidator(1), MaxValueValidator(90)]
    )
    skip_weekends = models.BooleanField(_("do not count weekends"), default=False)
    least_answer_hours = models.PositiveSmallIntegerField(
        _("minimum time to answer, in hours"), default=24, validators=[MinValueValidator(1)]
    )
    silence = models.CharField(
        _("when a deadline passes in silence"),
        max_length=10,
        choices=Silence,
        default=Silence.WITHDRAWS,
    )
    conditions = models.TextField(_("conditions of an offer"), max_length=2000, blank=True)
    conditions_version = models.PositiveIntegerField(default=0, editable=False)
    chair_approves = models.BooleanField(_("the chair approves each batch"), default=False)
    earliest_deadline = models.DateTimeField(
        _("no answer is due before"), validators=[plausible_date], null=True, blank=True
    )
    shows_positions = models.BooleanField(
        _("show waiting students their place on the reserve list"), default=False
    )
    closes_by_itself = models.BooleanField(_("close by itself when offers end"), default=False)
    standing_days = models.PositiveSmallIntegerField(
        _("days for which an acceptance in advance stands"),
        default=14,
        validators=[MinValueValidator(1), MaxValueValidator(365)],
    )

    retention_months = models.PositiveSmallIntegerField(
        _("months to keep personal data"), default=24, validators=[MaxValueValidator(600)]
    )
    created_at = models.DateTimeField(default=timezone.now, editable=False)
    launched_at = models.DateTimeField(null=True, editable=False)
    anonymised_at = models.DateTimeField(null=True, editable=False)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        self.name = " ".join(self.name.split())
        self.institution = " ".join(self.institution.split())
        errors: dict[str, Any] = {}
        if self.contact and not addresses.is_valid(self.contact):
            errors["contact"] = str(EmailValidator.message)
        opens, closes = self.applications_open, self.applications_close
        if bool(opens) != bool(closes):
            missing = "applications_close" if opens else "applications_open"
            errors[missing] = _("Give both dates of the applications, or neither.")
        elif opens and closes and closes <= opens:
            errors["applications_close"] = _("Applications must close after they open.")
        if (self.most_topics or 0) < (self.least_topics or 0):
            errors["most_topics"] = _("The maximum cannot be below the minimum.")
        if (self.least_answer_hours or 0) > 24 * (self.answer_days or 0):
            errors["least_answer_hours"] = _("This cannot be longer than the days to answer.")
        if self.earliest_deadline and self.offers_end and self.earliest_deadline > self.offers_end:
            errors["earliest_deadline"] = _("This cannot be later than the end of offers.")
        if errors:
            raise ValidationError(errors)

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    @property
    def contact_address(self) -> str:
        """Where students write, and replies to the campaign's mails go: by default, a chair's."""
        chairs = self.members.filter(role=Role.CHAIR, user__is_active=True)
        return self.contact or chairs.values_list("user__email", flat=True).first() or ""

    @property
    def topic_bounds(self) -> tuple[int, int]:
        """The least and most topics that a student chooses, out of those that there are."""
        offered = self.topics.approved().count() or self.most_topics
        return min(self.least_topics, offered), min(self.most_topics, offered)

    @property
    def takes_applications(self) -> bool:
        if self.launched_at or not (self.applications_open and self.applications_close):
            return False
        return self.applications_open <= timezone.now() <= self.applications_close


class Role(models.TextChoices):
    CHAIR = "chair", _("Chair")
    JUROR = "juror", _("Juror")
    SUPERVISOR = "supervisor", _("Supervisor")


class Member(models.Model):
    """A seat on the jury."""

    campaign = models.ForeignKey(Campaign, models.CASCADE, related_name="members")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="memberships")
    role = models.CharField(
        _("role"),
        max_length=10,
        choices=[(role.value, role.label) for role in (Role.CHAIR, Role.JUROR)],
    )

    class Meta:
        ordering = ["role", "id"]
        constraints = [models.UniqueConstraint(fields=["campaign", "user"], name="one_seat_each")]

    def __str__(self) -> str:
        return str(self.user)
