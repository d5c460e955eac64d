"""Cuts days of interviews into slots."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

SATURDAY = 5
FURTHEST = timedelta(days=2 * 366)
SHORTEST, LONGEST_PAUSE = 5, 240  # minutes


@dataclass(frozen=True)
class Sittings:
    first_day: date
    last_day: date
    opens: time
    closes: time
    minutes: int
    pause: int = 0

    def days(self) -> Iterator[date]:
        """A Saturday or a Sunday only where it was named."""
        for number in range((self.last_day - self.first_day).days + 1):
            day = self.first_day + timedelta(number)
            if day.weekday() < SATURDAY or day in (self.first_day, self.last_day):
                yield day

    def spans(self, zone: ZoneInfo) -> Iterator[tuple[datetime, datetime]]:
        """Counted in UTC, so that each has its full length on the day that the clocks change."""
        length = timedelta(minutes=self.minutes)
        for day in self.days():
            start, end = (
                datetime.combine(day, at, zone).astimezone(UTC) for at in (self.opens, self.closes)
            )
            while start + length <= end:
                yield start, start + length
                start += length + timedelta(minutes=self.pause)


def check_days(first: date | None, last: date | None, today: date) -> None:
    days = {"first_day": first, "last_day": last}
    if far := [name for name, day in days.items() if day and not today <= day <= today + FURTHEST]:
        raise ValidationError(dict.fromkeys(far, _("Give a day within the next two years.")))
    if first and last and last < first:
        raise ValidationError({"last_day": _("This is before the first day.")})
