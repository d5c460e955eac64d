"""Fixing a run's fingerprints, and mailing them to the jury, so that copies exist elsewhere."""

import secrets

from protocols import engine, notices
from protocols.models import Frozen, Run


def fix_input(run: Run, frozen: Frozen) -> None:
    """Salt the input and store it. Call it under the lock, as the next."""
    frozen.salt = secrets.token_hex(32)
    frozen.save()
    run.fingerprint = engine.launch_fingerprint(vars(frozen))
    run.save(update_fields=["fingerprint"])
    notices.tell_jury(run.campaign, "fingerprint", fingerprint=run.fingerprint)


def fix_record(run: Run) -> None:
    """At each close. A run from before release 1.1 has none, since none vouches for its input."""
    if run.fingerprint:
        events = list(run.history.values_list("event", flat=True))
        run.closing_fingerprint = engine.closing_fingerprint(run.fingerprint, events)
        run.save(update_fields=["closing_fingerprint"])
        fingerprint = run.closing_fingerprint
        notices.tell_jury(run.campaign, "fingerprint", fingerprint=fingerprint, closed=True)
