"""When the mail server may be spoken to: not while it is failing, nor faster than the set rate."""

import logging
from datetime import datetime, timedelta

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from grants.mail.models import MailServer

logger = logging.getLogger(__name__)

# A little over a minute: the server counts a mail somewhat later than we do.
WINDOW_SECONDS = 61
LONGEST_PAUSE = timedelta(minutes=5)
# Directories lock an account after a few wrong passwords in a row.
SIGN_IN_PAUSE, LONGEST_SIGN_IN_PAUSE = timedelta(minutes=1), timedelta(minutes=15)


def growing_delay(
    failures: int, longest: timedelta, first: timedelta = timedelta(seconds=5)
) -> timedelta:
    return min(first * (1 << min(failures - 1, 20)), longest)


def may_send() -> bool:
    server = MailServer.objects.first()
    return server is None or _has_room(server, timezone.now())


def take_turn() -> bool:
    """Count one more mail against the rate, if there is room for it. All workers share the rate."""
    if not settings.MAILS_A_MINUTE:
        return may_send()
    with transaction.atomic():
        server, now = _locked(), timezone.now()
        if not _has_room(server, now):
            return False
        server.recent = [*_within_window(server, now), now.timestamp()]
        server.save(update_fields=["recent"])
    return True


@transaction.atomic
def pause(trouble: MailServer.Trouble, error: str) -> None:
    server, now = _locked(), timezone.now()
    if server.paused_until and server.paused_until > now:
        return  # another worker met the same failure
    server.failures += 1
    if trouble == MailServer.Trouble.SIGN_IN:
        delay = growing_delay(server.failures, LONGEST_SIGN_IN_PAUSE, SIGN_IN_PAUSE)
    else:
        delay = growing_delay(server.failures, LONGEST_PAUSE)
    server.trouble, server.error = trouble, error
    server.failing_since, server.paused_until = server.failing_since or now, now + delay
    server.save()
    # Not the server's words, which may hold an address.
    logger.error("Mail is paused for %s (%s): see the status page.", delay, trouble.value)


def note_working() -> None:
    failing = MailServer.objects.exclude(trouble="")
    failing.update(trouble="", error="", failures=0, failing_since=None, paused_until=None)


def try_now() -> None:
    MailServer.objects.update(paused_until=None)


def _locked() -> MailServer:
    return MailServer.objects.select_for_update().get_or_create(pk=1)[0]


def _has_room(server: MailServer, now: datetime) -> bool:
    if server.paused_until and server.paused_until > now:
        return False
    rate: int = settings.MAILS_A_MINUTE
    return not rate or len(_within_window(server, now)) < rate


def _within_window(server: MailServer, now: datetime) -> list[float]:
    return [at for at in server.recent if abs(now.timestamp() - at) < WINDOW_SECONDS]
