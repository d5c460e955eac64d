"""When students could not use the site.

Each web server writes a pulse to the database, so a pulse shows that both work. Workers write
none: they may well run while no page opens.
"""

import logging
import threading
import time
from datetime import datetime, timedelta

from django.db import Error, connection, transaction
from django.utils import timezone

from grants.operations.models import Outage, Pulse

logger = logging.getLogger(__name__)

BEAT = timedelta(seconds=5)
SILENCE = 4 * BEAT  # any longer without a pulse is an outage


def beat_in_thread() -> None:
    """For as long as this process serves pages, whether or not anyone asks for one."""

    def keep_beating() -> None:
        while True:
            try:
                beat()
            except Error as error:
                logger.warning("The database did not take the site's pulse: %s", error)
                connection.close()
            time.sleep(BEAT.total_seconds())

    threading.Thread(target=keep_beating, name="pulse", daemon=True).start()


def beat() -> None:
    """Note that the site serves, and the outage that this ends, if any."""
    if Pulse.objects.filter(restored=False, at__gt=timezone.now() - BEAT / 2).exists():
        return  # another web server has just said so
    with transaction.atomic():
        last, _first = Pulse.objects.select_for_update().get_or_create(pk=1)
        now = timezone.now()
        if _is_silent(last, now):
            Outage.objects.create(start=last.at, end=now, restored=last.restored)
        Pulse.objects.update(at=now, restored=False)


def note_restore(backed_up_at: datetime) -> None:
    """For students, the site was last as it is now when the backup was made."""
    last = Pulse.objects.values_list("at", flat=True).first() or backed_up_at
    Pulse.objects.update_or_create(pk=1, defaults={"at": min(last, backed_up_at), "restored": True})


def outages_since(when: datetime) -> list[Outage]:
    """The earliest first. One that is not over has no `end`."""
    # The pulse first: the other way round, an outage that ends in between would be missed.
    present = present_outage()
    past = list(Outage.objects.filter(end__gt=when))
    return [*past, present] if present else past


def present_outage() -> Outage | None:
    last = Pulse.objects.first()
    if last and _is_silent(last, timezone.now()):
        return Outage(start=last.at, restored=last.restored)
    return None


def _is_silent(last: Pulse, now: datetime) -> bool:
    return last.restored or now - last.at > SILENCE
