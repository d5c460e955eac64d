"""Interviews as iCalendar files, in the active language."""

from collections.abc import Iterable
from datetime import UTC, datetime, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

import icalendar
from django.conf import settings
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from grants.campaigns.models import Campaign
from grants.sheets.text import line
from students.interviews.models import Interview, Slot

FILENAME = "interview.ics"
ESCAPES = str.maketrans({"\\": r"\\", ";": r"\;", ",": r"\,", "\n": r"\n"})
MARGIN = timedelta(days=366)  # of the time zone's rules, around the events


class Event(NamedTuple):
    interview: Interview
    slot: Slot  # its own, or the one that it had
    cancelled: bool = False


class Text(icalendar.vText):
    """The library's own would turn the two characters of "\\N" into a line break."""

    def to_ical(self) -> bytes:
        return self.translate(ESCAPES).encode()


def for_student(campaign: Campaign, event: Event) -> bytes:
    title = _("Interview for %(campaign)s") % {"campaign": campaign}
    path = reverse("interviews:own", args=[campaign.pk, event.interview.stage_id])
    return _calendar(campaign, [(event, title, path)])


def for_panel(campaign: Campaign, events: Iterable[Event]) -> bytes:
    path, title = reverse("timetable:own", args=[campaign.pk]), _("Interview of %(student)s")
    return _calendar(
        campaign, [(e, title % {"student": e.interview.student}, path) for e in events]
    )


def _calendar(campaign: Campaign, events: list[tuple[Event, str, str]]) -> bytes:
    calendar = icalendar.Calendar()
    calendar.add("prodid", "-//PhD Grants//Interviews//EN")
    calendar.add("version", "2.0")
    for event, title, path in events:
        calendar.add_component(_component(campaign, event, title, path))
    if days := [event.slot.starts_at.date() for event, _title, _path in events]:
        calendar.add_missing_timezones(min(days) - MARGIN, max(days) + MARGIN)
    return bytes(calendar.to_ical())


def _component(campaign: Campaign, event: Event, title: str, path: str) -> icalendar.Event:
    interview, slot, cancelled = event
    about = [campaign.name, interview.stage.name, slot.link, settings.SITE_URL + path]
    component = icalendar.Event()
    component.add("uid", str(interview.uid))
    component.add("sequence", interview.revision)
    component.add("dtstamp", timezone.now())
    component.add("dtstart", _local(slot.starts_at, campaign.zone))
    component.add("dtend", _local(slot.ends_at, campaign.zone))
    component.add("status", "CANCELLED" if cancelled else "CONFIRMED")
    component.add("summary", Text(line(title)))
    component.add("location", Text(line(slot.room or slot.link)))
    component.add("description", Text("\n".join(line(text) for text in about if text)))
    return component


def _local(moment: datetime, zone: ZoneInfo) -> datetime:
    """Just after the clocks change, a local time can be read in two ways."""
    local, earlier = moment.astimezone(zone), (moment - timedelta(hours=2)).astimezone(zone)
    return local if local.utcoffset() == earlier.utcoffset() else moment.astimezone(UTC)
