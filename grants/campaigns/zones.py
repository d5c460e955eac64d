"""Choosing a time zone by its city."""

from collections import defaultdict
from typing import Any
from zoneinfo import ZoneInfo

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from grants.campaigns.models.campaign import time_zones

USUAL = ("Europe/Paris", "Europe/London", "Europe/Berlin", "America/New_York", "UTC")
REGIONS = {
    "Europe": _("Europe"),
    "Africa": _("Africa"),
    "America": _("The Americas"),
    "Asia": _("Asia"),
    "Australia": _("Australia"),
    "Atlantic": _("Atlantic Ocean"),
    "Indian": _("Indian Ocean"),
    "Pacific": _("Pacific Ocean"),
}


class ZoneSelect(forms.Select):
    """The likely zones first, then each region's. A label begins with its city, to be typed."""

    def optgroups(self, name: str, value: list[str], attrs: dict[str, Any] | None = None) -> Any:
        known = dict(time_zones())
        first = [zone for zone in dict.fromkeys([*value, *USUAL]) if zone in known]
        regions = defaultdict(list)
        for zone in sorted(known, key=_city):
            regions[zone.partition("/")[0]].append(zone)
        groups = [(_("Most used"), first), *((REGIONS[key], regions[key]) for key in REGIONS)]
        self.choices = [(title, [(z, _label(z)) for z in zones]) for title, zones in groups]
        return super().optgroups(name, value, attrs)


def _city(zone: str) -> str:
    return zone.rpartition("/")[2].replace("_", " ")


def _label(zone: str) -> str:
    if zone == "UTC":
        return zone
    offset = f"{timezone.now().astimezone(ZoneInfo(zone)):%z}"
    return f"{_city(zone)} (UTC{offset[:3].replace('-', '−')}:{offset[3:5]})"
