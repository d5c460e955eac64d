"""The embedded server needs nothing but its data folder to carry on after a crash."""

import sqlite3
from contextlib import closing

import pytest

from tests import migrated
from tests.drill import backstage, checks, table
from tests.drill.students import Crowd
from tests.servers import Embedded, Smtp, wait_for

GRANTS = 8


@pytest.mark.slow
def test_a_run_carries_on_after_the_server_is_killed(tmp_path):
    def query(sql):
        with closing(sqlite3.connect(tmp_path / "phdgrants.sqlite3", timeout=60)) as db, db:
            return db.execute(sql).fetchall()

    def is_over():
        unsent = "SELECT 1 FROM mail_mail WHERE status <> 'sent'"
        unsettled = "SELECT 1 FROM protocols_run WHERE status <> 'settled'"
        return not (crowd.busy() or query(f"{unsent} UNION {unsettled}"))

    rows = table.invented(students=24, topics=12, seed=1)
    with Smtp() as smtp:
        env = migrated.environment(tmp_path, smtp=smtp, PHDGRANTS_SWEEP_SECONDS=1)
        backstage.call(env, backstage.launch, str(table.save(rows, tmp_path / "t.csv")), GRANTS)
        with Embedded(env) as site, Crowd([site.url], smtp, table.true_cuts(rows), 1) as crowd:
            wait_for(lambda: len(crowd.waiting) >= 3, "the first offers")
            smtp.refuse()  # so that the crash surely leaves work behind
            crowd.let_go(3)
            wait_for(lambda: crowd.receipts, "a receipt")
            site.kill()

            assert query("SELECT 1 FROM protocols_offer WHERE status = 'open'")
            # As if it stayed down until every mail was due for another try.
            assert query(
                "UPDATE mail_mail SET next_attempt_at = created_at"
                " WHERE status = 'waiting' RETURNING id"
            )
            smtp.accept()
            site.start()
            crowd.let_all_go()
            wait_for(is_over, "the run to settle", seconds=120)
        stored = backstage.call(env, backstage.report)
        checks.every_mail_arrived(stored, smtp.messages())
    checks.answers_are_stored_once(stored, crowd.receipts)
    checks.promises_could_always_be_kept(stored, rows, GRANTS)
    checks.result_is_optimal(stored, rows, GRANTS)
