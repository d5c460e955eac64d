"""The real processes notice when students cannot be served."""

import time

import pytest

from grants.operations.uptime import BEAT, SILENCE
from tests.drill import backstage, faults, table
from tests.drill.production import production
from tests.servers import wait_for

pytestmark = [pytest.mark.drill, pytest.mark.slow]

# As if the web server had stopped two days ago, a day before the deadline.
TWO_DAYS_LATER = """
    WITH pulse AS (UPDATE operations_pulse SET at = at - interval '2 days'),
    mails AS (UPDATE mail_mail SET sent_at = sent_at - interval '6 days')
    UPDATE protocols_offer
    SET counted_from = counted_from - interval '6 days', deadline = now() - interval '1 day'
    RETURNING id
"""


def test_time_without_the_web_server_or_the_database_is_given_back(tmp_path):
    def count(relation, condition="true"):
        return site.postgres.query(f"SELECT count(*) FROM {relation} WHERE {condition}")[0][0]

    def told(words):
        return {message.id for message in site.smtp.messages() if words in message.subject}

    path = table.save(table.invented(students=8, topics=6, seed=1), tmp_path / "pairs.csv")
    with production(tmp_path / "data", PHDGRANTS_SWEEP_SECONDS=1) as site:
        (web,) = site.webs
        backstage.call(site.env, backstage.launch, str(path), 3)
        wait_for(lambda: told("waiting") and count("operations_pulse"), "offers and a pulse")
        wait_for(lambda: not count("mail_mail", "status <> 'sent'"), "the mails")

        with faults.killed(web):
            offers = len(site.postgres.query(TWO_DAYS_LATER))
            ((now,),) = site.postgres.query("SELECT now() + interval '2 seconds'")
            wait_for(lambda: count("operations_sweep", f"at > '{now}'"), "a sweep")
            assert count("protocols_offer", "status = 'open'") == offers > 0
        wait_for(lambda: len(told("More time")) == offers and told("moved"), "the new deadlines")
        assert count("protocols_offer", "deadline > now() + interval '23 hours'") == offers

        outages = count("operations_outage")
        with faults.stopped(site.postgres):
            time.sleep((SILENCE + BEAT).total_seconds())
        site.postgres.wait_until_ready()
        wait_for(lambda: count("operations_outage") > outages, "the second outage")
        assert len(told("More time")) == offers  # a blip
