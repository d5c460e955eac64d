"""One campaign after another, each checked when it has settled and again when it is closed."""

import json
from collections import Counter
from collections.abc import Callable
from pathlib import Path

from benchmarks.soak import checker, promises, stored
from benchmarks.soak.chair import Chair
from benchmarks.soak.striking import Striker
from benchmarks.soak.students import Students
from tests.drill.production import Production
from tests.servers import manage

TOKEN = """
from grants.accounts.models import User
from jury.api.tokens.services import create_token
chair = User.objects.create(email="chair@uni.example", name="The chair", creates_campaigns=True)
print(create_token(chair, name="Soak"))
"""


class Season:
    def __init__(self, site: Production, students: Students, striker: Striker, seed: int) -> None:
        self.site, self.students, self.striker, self.seed = site, students, striker, seed
        self.token = manage(site.env, "shell", "--no-imports", "-c", TOKEN).stdout.strip()
        self.counts: Counter[str] = Counter()
        self.problems: list[str] = []

    def hold(self, folder: Path, goes_on: Callable[[], bool]) -> None:
        while not self.counts["campaigns"] or (goes_on() and not self.problems):
            chair = Chair(self.site.urls, self.token, self.counts["campaigns"] + 1, self.seed)
            self.students.cuts = chair.cuts
            found = self._play(chair)
            (folder / "record.json").write_text(json.dumps(chair.call("GET", "run/record/")))
            self._check(chair, found, folder / "record.json")
            self._count(chair, found)

    def _play(self, chair: Chair) -> stored.Stored:
        chair.prepare_and_launch()
        while True:
            chair.follow(self.students.are_idle)
            self.problems += checker.last_mails(self._at_rest(chair), self.students.mailboxes.of)
            if chair.close():
                return self._at_rest(chair)

    def _at_rest(self, chair: Chair) -> stored.Stored:
        while True:
            found = stored.read(self.site.postgres.url, chair.id)
            if found and found.is_at_rest and self.students.are_idle():
                return found
            chair.pause_for(0.5, "the last mails")

    def _check(self, chair: Chair, found: stored.Stored, record: Path) -> None:
        students, mail = self.students, self.students.mailboxes.of
        self.problems += [
            *checker.answers(found, set(students.sent), set(students.acknowledged)),
            *checker.standing_answers(found, chair.standing),
            *promises.broken_promises(found.frozen[0]["competition"], found.events),
            *checker.expiries(found, mail, self.striker.outages),
            *checker.last_mails(found, mail),
        ]
        if (verdict := manage(self.site.env, "verify", record, check=False)).returncode:
            self.problems.append(f"The record does not verify: {verdict.stdout}{verdict.stderr}")

    def _count(self, chair: Chair, found: stored.Stored) -> None:
        self.counts.update(
            {
                "campaigns": 1,
                "offers": len(found.offers),
                "standing answers": len(chair.standing),
                "expiries": sum(offer["status"] == "expired" for offer in found.offers),
                "changes": chair.changes.total(),
            }
        )
        rules = "with funds" if chair.rules else "with one pool"
        faults = self.striker.struck.total()
        print(f"Campaign {chair.number}, {chair.protocol} {rules}, closed after {faults} faults.")
