"""One run on the production stack, under faults: `./run test -m drill`.

DRILL_SEED draws another campaign and another order of faults.
"""

import os
import random
import re
import time
from collections import Counter
from types import SimpleNamespace

import pytest

from tests.drill import backstage, checks, faults, table
from tests.drill.production import production
from tests.drill.students import Crowd

pytestmark = pytest.mark.drill

SEED = int(os.environ.get("DRILL_SEED", "1"))
STUDENTS, TOPICS, GRANTS = 200, 150, 100  # more answers than the faults let through
ROUNDS = 6
MOST_SECONDS = 280  # the rest of five minutes is for the checks
LOST_SERVER = re.compile("(Operational|Interface|Connection|Scheduling|Timeout)Error")


class Drill:
    def __init__(self, site, crowd, deadline):
        self.site, self.crowd, self.deadline = site, crowd, deadline
        self.luck, self.struck, self.sent = random.Random(SEED), [], 0

    def play(self, run_id):
        self.wait(lambda: self.crowd.waiting, "the first offers")
        for turn in range(ROUNDS):
            planned = faults.one_of_each(self.site, run_id, turn)
            for fault, server in self.luck.sample(planned, len(planned)):
                self.strike(fault, server)
            self.catch_breath()
        self.lose_the_last_tasks()
        self.wait(lambda: self.count("protocols_run", "status = 'settled'"), "the run to settle")
        self.wait(lambda: not self.count("mail_mail", "status <> 'sent'"), "the last mails")
        self.wait(lambda: not self.crowd.busy(), "the last receipts")

    def strike(self, fault, server):
        """One student answers just before the fault, and one in the thick of it."""
        self.wait(server.is_ready, "a server to come back")
        open_offers = self.count("protocols_offer", "status = 'open'")
        self.struck.append((f"{type(server).__name__} {fault.__name__}", open_offers))
        self.sent += self.crowd.let_go(1)
        time.sleep(self.luck.uniform(0, 0.1))
        with fault(server):
            self.sent += self.crowd.let_go(1)
            time.sleep(self.luck.uniform(0.2, 0.8))

    def catch_breath(self):
        """On a slow machine the faults would outrun the site, and strike one that does nothing."""
        self.wait(lambda: len(self.crowd.receipts) >= self.sent, "the receipts")
        self.wait(lambda: self.count("protocols_run", "owed_since IS NULL"), "a decision")
        self.wait(lambda: self.crowd.waiting, "a student with an offer")

    def lose_the_last_tasks(self):
        """Everyone answers, and all their tasks are lost. Only a sweep can wake the run then."""
        first, second = self.site.workers
        self.wait(lambda: first.is_ready() and second.is_ready(), "the workers to come back")
        with faults.stopped(first), faults.stopped(second):
            self.crowd.let_all_go()
            self.wait(lambda: not self.crowd.busy(), "the answers")
            self.site.redis.empty()
            self.stranded = self.count("protocols_run", "owed_since IS NOT NULL")

    def count(self, relation, condition):
        postgres = self.site.postgres
        self.wait(postgres.is_ready, "PostgreSQL to come back")
        return postgres.query(f"SELECT count(*) FROM {relation} WHERE {condition}")[0][0]

    def wait(self, condition, what):
        while not condition():
            self.crowd.busy()  # a student who met a wrong page ends the drill at once
            if time.monotonic() > self.deadline:
                pytest.fail(f"Time ran out after {len(self.struck)} faults, waiting for {what}.")
            time.sleep(0.2)


@pytest.fixture(scope="module")
def drilled(tmp_path_factory):
    deadline, folder = time.monotonic() + MOST_SECONDS, tmp_path_factory.mktemp("drill")
    rows = table.invented(STUDENTS, TOPICS, SEED)
    path = table.save(rows, folder / "pairs.csv")
    two = [(), ()]
    with production(folder / "data", webs=two, workers=two, PHDGRANTS_SWEEP_SECONDS=2) as site:
        run_id = backstage.call(site.env, backstage.launch, str(path), GRANTS)
        with Crowd(site.urls, site.smtp, table.true_cuts(rows), SEED) as crowd:
            drill = Drill(site, crowd, deadline)
            try:
                drill.play(run_id)
            finally:
                output = "\n".join(server.output() for server in site.ours)
                (folder / "servers.log").write_text(output)
                print(f"Seed {SEED}. The servers' output is in {folder / 'servers.log'}.")
        stored, mails = backstage.call(site.env, backstage.report), site.smtp.messages()
    return SimpleNamespace(**vars(drill), rows=rows, stored=stored, mails=mails, output=output)


def test_the_faults_struck_a_run_under_way(drilled):
    under_way = Counter(fault for fault, open_offers in drilled.struck if open_offers)
    assert under_way.total() >= 50
    assert set(under_way) == {fault for fault, _ in drilled.struck}
    assert drilled.crowd.failures
    assert drilled.crowd.repeated
    assert drilled.stranded


def test_every_answer_with_a_receipt_is_stored_once(drilled):
    checks.answers_are_stored_once(drilled.stored, drilled.crowd.receipts)
    assert set(drilled.crowd.repeated) <= set(drilled.crowd.receipts)


def test_promises_never_exceeded_grants_places_or_caps(drilled):
    checks.promises_could_always_be_kept(drilled.stored, drilled.rows, GRANTS)


def test_every_offer_and_receipt_was_mailed(drilled):
    checks.every_mail_arrived(drilled.stored, drilled.mails)


def test_the_run_settled_at_the_optimal_value_and_verifies(drilled):
    checks.result_is_optimal(drilled.stored, drilled.rows, GRANTS)


def test_nothing_failed_but_for_want_of_a_server(drilled):
    """Students try again and constraints hold, so a race may show nowhere but in the logs."""
    entries = re.split(r"^\[?\d{4}-\d\d-\d\d ", drilled.output, flags=re.MULTILINE)
    chains = (re.findall(r"^Traceback.*\n(?: .*\n)+([\w.]+)", e, re.MULTILINE) for e in entries)
    raised = {chain[-1] for chain in chains if chain}
    assert "django.db.utils.OperationalError" in raised
    assert {name for name in raised if not LOST_SERVER.search(name)} == set()
