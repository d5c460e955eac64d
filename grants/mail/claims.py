"""Which mail goes next, and that only one worker sends it."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta

from django.db import Error, connection
from django.db.models import F
from django.utils import timezone

from grants.mail.models import Mail

logger = logging.getLogger(__name__)

LEASE = timedelta(seconds=45)  # how long a claimed mail is left to a worker that may have died
RENEWAL_SECONDS = 10.0


def next_id() -> int | None:
    return Mail.objects.ready().order_by("-urgent", "id").values_list("pk", flat=True).first()


def claim(mail_id: int) -> Mail | None:
    """The mail as it is now, with its recipient's present address; None if another has it."""
    row = Mail.objects.filter(pk=mail_id)
    if not row.due().update(claimed_until=timezone.now() + LEASE, attempts=F("attempts") + 1):
        return None
    return row.select_related("recipient", "campaign").first()


@contextmanager
def kept(mail: Mail) -> Iterator[None]:
    """Renew the claim for as long as the server takes to answer, which may be minutes."""
    done = threading.Event()

    def renew() -> None:
        while not done.wait(RENEWAL_SECONDS):
            try:
                Mail.objects.filter(pk=mail.pk).update(claimed_until=timezone.now() + LEASE)
            except Error:
                logger.warning("The claim on mail %s could not be renewed.", mail.pk)
            finally:
                connection.close()

    renewing = threading.Thread(target=renew, daemon=True)
    renewing.start()
    try:
        yield
    finally:
        done.set()
        renewing.join()
