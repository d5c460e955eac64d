"""What the tests of passing time share."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

from django.utils import timezone

from grants.mail import tasks as mail_tasks
from grants.operations import uptime
from grants.operations.models import Pulse
from protocols import sweep
from tests.support import mails_to

PARIS = ZoneInfo("Europe/Paris")
SECOND, MINUTE = timedelta(seconds=1), timedelta(minutes=1)
HOUR, DAY = timedelta(hours=1), timedelta(days=1)


def paris(day, hour, minute=0, month=3):
    """In 2027, whose clocks go forward in the night to Sunday 28 March."""
    return datetime(2027, month, day, hour, minute, tzinfo=PARIS).astimezone(UTC)


def sweep_at(clock, when):
    clock.move_to(when)
    mail_tasks.sweep()
    sweep.sweep()


def serve_until(clock, when):
    """The web server beats without a gap until then, and the sweep comes by."""
    clock.move_to(when)
    Pulse.objects.update_or_create(pk=1, defaults={"at": timezone.now()})
    sweep_at(clock, when)


def outage(clock, start, end):
    serve_until(clock, start)
    clock.move_to(end)
    uptime.beat()
    sweep_at(clock, end)


def subjects(user, words):
    return [message.subject for message in mails_to(user) if words in message.subject]
