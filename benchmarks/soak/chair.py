"""A chair who holds one invented campaign through the API, from its import to its close."""

import csv
import io
import random
import time
from collections import Counter
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from typing import Any, NamedTuple

import requests

from benchmarks.soak import pace
from tests.drill import table

Json = dict[str, Any]
STUDENTS, TOPICS, GRANTS = 36, 20, 12
MOST_SECONDS = 240
MOST_CHANGES = 6

NESTED = "fund,School,8,,,\nfund,Region,4,Coast,,\n"
CROSSING = "fund,School,10,,,\nfund,Access,2,,West,\nlimit,Coast,5,Coast,,\n"
# Each campaign's protocol and rules, in turn.
KINDS = [("safe", ""), ("merit", NESTED), ("rolling", CROSSING), ("safe", NESTED), ("merit", "")]


class StandingAnswer(NamedTuple):
    student: int
    cut: int
    accept: bool
    at: float


class Refused(Exception):
    """With 409: a rule of the campaign, or what was asked is already done."""


class Chair:
    def __init__(self, sites: list[str], token: str, number: int, seed: int) -> None:
        self.sites, self.token, self.number = sites, token, number
        self.luck = random.Random(f"{seed} {number}")
        self.protocol, self.rules = KINDS[(seed + number) % len(KINDS)]
        self.rows = self._invent()
        self.cuts = table.true_cuts(self.rows)
        self.standing: list[StandingAnswer] = []
        self.changes: Counter[str] = Counter()
        self.deadline, self.base = time.monotonic() + MOST_SECONDS, ""

    def prepare_and_launch(self) -> None:
        self.id = self.call("POST", "campaigns/", name=f"Soak {self.number}", grants=GRANTS)["id"]
        self.base = f"campaigns/{self.id}/"
        pairs = io.StringIO()
        writer = csv.DictWriter(pairs, list(self.rows[0]))
        writer.writeheader()
        writer.writerows(self.rows)
        self._import(pairs.getvalue())
        if self.rules:
            self._import(f"rule,name,grants,topics,students,funds\n{self.rules}")
        self.students = self._all("students/")
        for student in self.luck.sample(self.students, STUDENTS // 6):
            self._record_standing_answer(student)
        self.call("POST", "run/", protocol=self.protocol)

    def follow(self, meanwhile: Callable[[], object]) -> None:
        """Change the run now and then, until it has settled, or closed early."""
        left = MOST_CHANGES
        while (run := self.call("GET", "run/"))["deciding"] or not _is_over(run):
            meanwhile()
            self.pause_for(1, "the run to settle")
            if run["status"] == "paused":
                self._try("resume")
            elif left and self.luck.random() < 0.4:
                left -= 1
                self._change(run)

    def close(self) -> bool:
        """False if the run has moved again."""
        try:
            self.call("POST", "run/close/")
        except Refused:
            return False
        return True

    def call(self, method: str, route: str, file: str = "", **fields: Any) -> Any:
        """Sent again for as long as the site fails."""
        body = {"files": {"file": ("table.csv", file)}} if file else {"json": fields}
        options = {"headers": {"Authorization": f"Bearer {self.token}"}, "timeout": 30}
        while True:
            url = f"{random.choice(self.sites)}/api/v1/{self.base}{route}"
            try:
                with requests.Session() as session:
                    session.trust_env = False
                    reply = session.request(
                        method, url, **options, **body if method != "GET" else {}
                    )
            except requests.RequestException:
                reply = None
            if reply is not None and reply.status_code == 409:
                raise Refused(reply.text)
            if reply is not None and reply.status_code < 500:
                assert reply.ok, f"{method} {url}: {reply.text}"
                return reply.json() if reply.content else None
            self.pause_for(0.4, f"an answer to {method} {route}")

    def pause_for(self, seconds: float, what: str) -> None:
        if time.monotonic() > self.deadline:
            raise TimeoutError(f"Campaign {self.number} waited {MOST_SECONDS} s, last for {what}.")
        time.sleep(seconds)

    def _invent(self) -> list[dict[str, str]]:
        rows = table.invented(STUDENTS, TOPICS, self.luck.randrange(10**9))
        for row in rows:
            student, topic = int(row["student"][1:]), int(row["topic"][1:])
            row["student"] = f"c{self.number}s{student}"
            row["email"] = table.address(row["student"])
            row["topic_groups"] = "Coast" if topic // 3 % 2 else ""  # by supervisor, so they nest
            row["student_groups"] = "" if student % 4 else "West"
        return rows

    def _import(self, text: str) -> None:
        route = f"imports/{self.call('POST', 'imports/', file=text)['id']}/"
        while (upload := self.call("GET", route))["status"] != "saved":
            if upload["status"] in ("reading", "saving"):
                self.pause_for(0.4, "an import")
            else:
                self.call("POST", f"{route}save/", version=upload["version"])

    def _all(self, route: str) -> list[Json]:
        return self.call("GET", f"{route}{'&' if '?' in route else '?'}page_size=500")["results"]

    def _record_standing_answer(self, student: Json) -> None:
        if cut := self.cuts.get(student["email"], 0):
            accept, route = self.luck.random() < 0.8, f"students/{student['id']}/standing-answer/"
            try:
                self.call("PUT", route, cut=cut, accept=accept, reason="By telephone")
            except Refused:
                return
            self.standing.append(StandingAnswer(student["id"], cut, accept, time.time()))

    def _change(self, run: Json) -> None:
        luck, later = self.luck, datetime.now(UTC) + timedelta(seconds=1.5 * pace.TO_ANSWER)
        promised = [o["student"] for o in self._all("offers/") if o["status"] in PROMISES]
        someone = luck.choice(promised or [self.students[0]["id"]])
        pair = luck.choice(self._all("candidacies/"))
        match luck.choice(CHANGES):
            case "pause":
                self._try("pause")
            case "grants" if self.rules:
                fund = luck.choice(self._all("funds/"))
                self._try(
                    "resize-fund", fund=fund["id"], grants=fund["grants"] + luck.choice([-1, 1])
                )
            case "grants":
                self._try("grants", grants=run["grants"] + luck.choice([-2, -1, 1]))
            case "value":
                self._try("value", candidacy=pair["id"], value=str(luck.randint(5, 20)))
            case "withdraw-topic":
                self._try("withdraw-topic", topic=pair["topic"])
            case "extend":
                self._try("extend", student=someone, deadline=later.isoformat())
            case "revoke":
                self._try("revoke", student=someone)
            case "late-applicant":
                email = table.address(f"c{self.number}late{luck.randrange(10**6)}")
                self.cuts[email], wish = 1, {"topic": pair["topic"], "rank": 1, "value": "17"}
                self._try("late-applicant", name="A late one", email=email, wishes=[wish])
            case "standing":
                self._record_standing_answer(luck.choice(self.students))
            case "close-early" if luck.random() < 0.3:
                self._try("close-early")

    def _try(self, change: str, **fields: Any) -> None:
        try:
            self.call("POST", f"run/changes/{change}/", reason="The soak", **fields)
        except Refused:
            return
        self.changes[change] += 1


PROMISES = ("open", "accepted")
CHANGES = [
    *("pause", "grants", "grants", "value", "withdraw-topic", "extend", "revoke"),
    *("late-applicant", "standing", "standing", "close-early"),
]


def _is_over(run: Json) -> bool:
    return run["status"] in ("settled", "closed")
