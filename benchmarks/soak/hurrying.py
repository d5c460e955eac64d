"""Runs inside each of the site's processes. It changes durations, and any guard that is to go."""

import os
import sys
from datetime import timedelta
from importlib import import_module

from django.apps import AppConfig, apps
from django.conf import settings

from benchmarks.soak import pace

OURS = ("grants", "jury", "protocols", "students")


def seconds(count: float) -> timedelta:
    return timedelta(seconds=count)


SHORTER = {
    "grants.mail.claims.LEASE": seconds(4),
    "grants.mail.claims.RENEWAL_SECONDS": 1.0,
    "grants.mail.delivery.LONGEST_DELAY": seconds(2),
    "grants.mail.pacing.LONGEST_PAUSE": seconds(2),
    "grants.operations.uptime.BEAT": seconds(pace.SILENCE / 4),
    "grants.operations.uptime.SILENCE": seconds(pace.SILENCE),
    "grants.site.background.BROKER_REST_SECONDS": 1,
    "jury.imports.models.LEASE": seconds(6),
    "protocols.clock.LAST_MINUTES": seconds(1),
    "protocols.clock.NOTICEABLE": seconds(4),
    "protocols.clock.USUAL_DELIVERY": seconds(pace.USUAL_DELIVERY),
    "protocols.deadlines.HOUR": seconds(pace.TO_ANSWER / 100),  # a day is a quarter of it
    "protocols.deadlines.deadline_for": lambda campaign, now: now + seconds(pace.TO_ANSWER),
    "protocols.deadlines.rounded_up": lambda campaign, when: when,
    "protocols.sweep.GRACE": seconds(1),
}


class Hurry(AppConfig):
    name = "benchmarks.soak"

    def ready(self) -> None:
        for path, value in SHORTER.items():
            replace(path, value)
        match os.environ.get("SOAK_WITHOUT"):
            case "lock":
                campaigns = apps.get_model("campaigns", "Campaign").objects
                campaigns.select_for_update = lambda **options: campaigns.all()
            case "sweep":
                settings.SWEEPS = []
            case "downtime":
                replace("grants.operations.uptime.outages_since", lambda when: [])
                replace("grants.operations.uptime.present_outage", lambda: None)


def replace(path: str, value: object) -> None:
    """Also in the modules that have imported it by name. Fails if it is no longer there."""
    home, _, name = path.rpartition(".")
    old = getattr(import_module(home), name)
    for module_name, module in list(sys.modules.items()):
        if module_name.startswith(OURS) and vars(module).get(name) is old:
            setattr(module, name, value)
