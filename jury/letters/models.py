from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from grants.campaigns.models import Campaign
from students.funding.models import Fund

MOST_WORDING = 3000


class Terms(models.Model):
    amount = models.DecimalField(
        _("amount"),
        max_digits=12,
        decimal_places=2,
        null=True,
        blank=True,
        validators=[MinValueValidator(1)],
    )
    months = models.PositiveSmallIntegerField(
        _("duration, in months"),
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(120)],
    )

    class Meta:
        abstract = True


class Letter(Terms):
    """What all the award letters of a campaign share. Whatever is blank is left out."""

    class Period(models.TextChoices):
        MONTH = "month", _("a month")
        YEAR = "year", _("a year")
        WHOLE = "whole", _("in all")

    campaign = models.OneToOneField(Campaign, models.CASCADE, primary_key=True)
    address = models.TextField(_("address of the institution"), max_length=300, blank=True)
    logo = models.BinaryField(null=True)
    prefix = models.CharField(_("start of each reference"), max_length=30, blank=True)
    currency = models.CharField(_("currency"), max_length=20, blank=True)
    period = models.CharField(
        _("the amount is paid"), max_length=5, choices=Period, default=Period.MONTH
    )
    starts_on = models.DateField(_("start date"), null=True, blank=True)
    signatory = models.CharField(_("signatory"), max_length=200, blank=True)
    signatory_title = models.CharField(_("signatory’s title"), max_length=200, blank=True)
    wording_en = models.TextField(_("wording in English"), max_length=MOST_WORDING, blank=True)
    wording_fr = models.TextField(_("wording in French"), max_length=MOST_WORDING, blank=True)
    tolerated = models.TextField(
        blank=True, help_text="Characters that no font has, and that may be printed as numbers."
    )

    def __str__(self) -> str:
        return f"Letter of campaign {self.pk}"

    @property
    def wordings(self) -> dict[str, str]:
        """The chair's own, by language; blank where the standard one serves."""
        return {"en": self.wording_en, "fr": self.wording_fr}

    @classmethod
    def of(cls, campaign: Campaign) -> "Letter":
        letter = cls.objects.filter(campaign=campaign).first() or cls()
        letter.campaign = campaign
        return letter


class FundTerms(Terms):
    """Where a fund pays another amount, or for another time, than the letter says."""

    fund = models.OneToOneField(Fund, models.CASCADE, primary_key=True, related_name="terms")

    def __str__(self) -> str:
        return f"Terms of fund {self.pk}"

    @classmethod
    def of(cls, campaign: Campaign) -> list["FundTerms"]:
        """One for each fund, stored or not."""
        funds = campaign.funds.select_related("terms")
        return [getattr(fund, "terms", None) or cls(fund=fund) for fund in funds]
