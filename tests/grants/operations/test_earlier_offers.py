"""Offers stored by release 1.0.0, which read their terms from the campaign."""

import gzip
import json
import sqlite3
from contextlib import closing
from datetime import datetime, timedelta
from pathlib import Path

import pytest
import time_machine
from django.core.management import call_command
from django.utils import timezone

from grants.operations import uptime
from protocols import sweep
from protocols.models import Offer
from tests.grants.operations.backups import records_of
from tests.servers import manage, site_environment
from tests.support import mails_to

RELEASE = Path(__file__).parent / "fixtures" / "1.0.0"
STOPPED = "2027-01-01 10:00:00"


@pytest.mark.slow
def test_the_upgrade_gives_offers_their_terms_and_counts_from_the_last_sweep(tmp_path):
    def query(sql, *parameters):
        with closing(sqlite3.connect(path)) as database, database:
            return database.execute(sql, parameters).fetchall()

    path = tmp_path / "phdgrants.sqlite3"
    path.write_bytes(gzip.decompress(Path(f"{RELEASE}.sqlite3.gz").read_bytes()))
    (first, run), *_, (last, _) = query(
        "SELECT id, run_id FROM protocols_offer WHERE status = 'open' ORDER BY id"
    )
    # The chair went from "waits" to "withdraws" between these two offers.
    query("UPDATE protocols_offer SET made_at = '2000-01-01' WHERE id = ?", first)
    query(
        "INSERT INTO campaigns_entry (campaign_id, at, action, before, after, confidential)"
        " SELECT campaign_id, '2000-01-02', 'campaign.changed', ?, ?, false"
        " FROM protocols_run WHERE id = ?",
        *(json.dumps({"silence": rule}) for rule in ("waits", "withdraws")),
        run,
    )
    query("REPLACE INTO operations_sweep (id, at) VALUES (1, ?)", STOPPED)
    manage(site_environment(tmp_path), "migrate")

    terms = dict(query("SELECT id, silence FROM protocols_offer"))
    assert (terms[first], terms[last]) == ("waits", "withdraws")
    assert query("SELECT at FROM operations_pulse") == [(STOPPED,)]
    ((students, numbers),) = query("SELECT COUNT(*), COUNT(DISTINCT number) FROM students_student")
    assert numbers == students > 1
    clocks = "SELECT counted_from = created_at FROM protocols_offer JOIN mail_mail m"
    assert set(query(f"{clocks} ON mail_id = m.id")) == {(True,)}


@pytest.mark.slow
def test_an_archive_without_a_pulse_counts_from_when_it_was_made(db):
    made_at = datetime.fromisoformat(records_of(Path(f"{RELEASE}.gz").read_bytes())[0]["made_at"])
    with time_machine.travel(made_at + timedelta(days=30)):
        call_command("restore", f"{RELEASE}.gz")
        awaited = list(Offer.objects.open().filter(mail__sent_at__isnull=False))
        sweep.sweep()
        uptime.beat()
        sweep.sweep()
        assert awaited
        for offer in awaited:
            offer.refresh_from_db()
            assert offer.deadline > timezone.now() + timedelta(days=4)
            assert "please answer again" in mails_to(offer.student.user)[-1].body
