from datetime import date

from django.utils import timezone
from django.utils.translation import gettext as _

from grants.accounts.models import User
from grants.campaigns.access import require
from grants.campaigns.models import Campaign, Role
from grants.site.background import enqueue
from grants.site.refusals import field_error
from jury.dashboard import tasks
from jury.dashboard.forecast.selectors import hindrance
from jury.dashboard.models import Forecast


def ask_for_forecast(
    actor: User,
    campaign: Campaign,
    *,
    leave: int,
    raise_bar: int,
    wave_days: int,
    end_by: date,
    in_advance: int = 0,
) -> Forecast:
    """Replace the campaign's forecast. It changes nothing of the campaign, so takes no lock."""
    require(actor, campaign, Role.CHAIR)
    if problem := hindrance(campaign):
        raise problem
    forecast = Forecast(
        campaign=campaign,
        leave=leave,
        raise_bar=raise_bar,
        in_advance=in_advance,
        wave_days=wave_days,
        end_by=end_by,
    )
    forecast.clean_fields()
    if forecast.end_by < timezone.localdate(timezone=campaign.zone):
        raise field_error("end_by", _("Give a date that has not passed."), code="past")
    # One statement, so that two requests at once leave one whole forecast.
    fields = [field.name for field in Forecast._meta.concrete_fields if not field.primary_key]
    Forecast.objects.bulk_create(
        [forecast], update_conflicts=True, unique_fields=["campaign"], update_fields=fields
    )
    enqueue(tasks.forecast, campaign.pk)
    return forecast
