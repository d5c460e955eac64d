"""When an answer is due."""

from datetime import UTC, datetime, timedelta

from django.utils import timezone
from django.utils.translation import gettext as _

from grants.campaigns.models import Campaign
from grants.site.refusals import field_error
from protocols.models import Run

HOUR, DAY = timedelta(hours=1), timedelta(days=1)
LAST_REMINDER = 2 * DAY
# An answer that came just in time may still be waiting for the lock.
GRACE = timedelta(minutes=2)
SATURDAY = 5


def deadline_for(campaign: Campaign, now: datetime) -> datetime | None:
    """The deadline of an offer made now; None if too little time is left to make one."""
    earliest = now + campaign.least_answer_hours * HOUR
    if earliest > campaign.offers_end:
        return None
    due = _next_full_hour(now.astimezone(campaign.zone))
    due = _on_a_counted_day(campaign, due)
    for _day in range(campaign.answer_days):
        due = _on_a_counted_day(campaign, due + DAY)  # by the wall clock, whatever it does
    if due.astimezone(UTC) < earliest:  # the night that the clocks go forward is an hour short
        due += HOUR
    return min(max(due.astimezone(UTC), campaign.earliest_deadline or now), campaign.offers_end)


def rounded_up(campaign: Campaign, when: datetime) -> datetime:
    """The first time from `when` on that can be a deadline."""
    local = (when - timedelta.resolution).astimezone(campaign.zone)
    return max(when, _on_a_counted_day(campaign, _next_full_hour(local)).astimezone(UTC))


def _next_full_hour(local: datetime) -> datetime:
    hour = local.replace(minute=0, second=0, microsecond=0) + HOUR
    return hour if hour.hour else hour + HOUR  # people read midnight as either of two days


def _on_a_counted_day(campaign: Campaign, local: datetime) -> datetime:
    while campaign.skip_weekends and local.weekday() >= SATURDAY:
        local += DAY
    return local


def require_time_to_answer(campaign: Campaign, offers_end: datetime) -> None:
    if offers_end < timezone.now() + campaign.least_answer_hours * HOUR:
        message = _("Offers would end in less than the minimum time to answer (%(hours)s h).")
        message %= {"hours": campaign.least_answer_hours}
        raise field_error("offers_end", message, code="too-soon")


def offers_may_follow(run: Run) -> bool:
    """Whether giving up an offer could still lead to another. A pause may yet end."""
    ending = run.status in (Run.Status.CLOSING, Run.Status.CLOSED)
    return not ending and deadline_for(run.campaign, timezone.now()) is not None
