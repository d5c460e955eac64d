"""Whether all promises could be kept at every step, by an integer program of the checker's own."""

from collections import defaultdict
from collections.abc import Iterator

from scipy.optimize import LinearConstraint, milp
from scipy.sparse import dok_array

from benchmarks.soak.stored import Row

ENDS_A_PROMISE = {"declined", "withdrew", "expired", "revoked"}
LEAVES_PROMISES_ALONE = {"accepted", "narrowed", "student-added", "value-corrected", "switched"}


class Terms:
    def __init__(self, competition: Row) -> None:
        pool = {"id": 0, "grants": competition["grants"], "topics": [], "students": []}
        rules = competition.get("rules") or {"funds": [pool], "limits": []}
        self.funds = {fund["id"]: dict(fund) for fund in rules["funds"]}
        self.limits = rules["limits"]
        self.topics = {topic["id"]: topic for topic in competition["topics"]}
        self.caps = {cap["supervisor"]: cap["cap"] for cap in competition["caps"]}
        self.groups = {
            kind: {row["id"]: set(row["groups"]) for row in rules.get(f"{kind[:-1]}_groups", [])}
            for kind in ("topics", "students")
        }

    def concerns(self, rule: Row, student: int, topic: int) -> bool:
        return all(
            not rule[kind] or self.groups[kind].get(member, set()).intersection(rule[kind])
            for kind, member in (("topics", topic), ("students", student))
        )

    def can_keep(self, promises: dict[int, list[int]]) -> bool:
        ways = [
            (student, topic, fund)
            for student, topics in promises.items()
            for topic in topics
            for fund, rule in self.funds.items()
            if self.concerns(rule, student, topic)
        ]
        if not ways:
            return not promises
        bounds = defaultdict(list)
        for column, way in enumerate(ways):
            for bound in self._bounds_on(*way):
                bounds[bound].append(column)
        uses = dok_array((len(bounds), len(ways)))
        for line, columns in enumerate(bounds.values()):
            uses[line, columns] = 1
        within = LinearConstraint(uses, ub=[most for *_what, most in bounds])
        return round(-milp([-1] * len(ways), integrality=1, constraints=within).fun) == len(
            promises
        )

    def _bounds_on(self, student: int, topic: int, fund: int) -> Iterator[tuple[str, int, int]]:
        yield "student", student, 1
        yield "topic", topic, self.topics[topic]["places"]
        yield "fund", fund, self.funds[fund]["grants"]
        if (supervisor := self.topics[topic]["supervisor"]) in self.caps:
            yield "supervisor", supervisor, self.caps[supervisor]
        for limit in self.limits:
            if self.concerns(limit, student, topic) and fund in (limit["funds"] or [fund]):
                yield "limit", limit["id"], limit["grants"]


def broken_promises(competition: Row, events: list[Row]) -> Iterator[str]:
    terms, promises = Terms(competition), dict[int, list[int]]()
    for number, event in enumerate(events):
        match event["kind"]:
            case kind if kind in LEAVES_PROMISES_ALONE:
                continue
            case kind if kind in ENDS_A_PROMISE:
                promises.pop(event["student"], None)
                continue
            case "offered":
                if twice := [o["student"] for o in event["offers"] if o["student"] in promises]:
                    yield f"Step {number} makes a second promise to students {twice}."
                promises |= {offer["student"]: offer["topics"] for offer in event["offers"]}
            case "grants-set":
                (pool,) = terms.funds.values()
                pool["grants"] = event["grants"]
            case "fund-resized":
                terms.funds[event["fund"]]["grants"] = event["grants"]
            case "topic-withdrawn":
                promises = {
                    s: [t for t in own if t != event["topic"]] for s, own in promises.items()
                }
            case "closed":
                awards = {award["student"]: award["topic"] for award in event["matching"]}
                if any(awards.get(student) not in own for student, own in promises.items()):
                    yield "The final matching leaves a promise unkept."
                promises = {student: [topic] for student, topic in awards.items()}
            case kind:
                raise ValueError(f"The checker does not know steps of the kind {kind}.")
        if not terms.can_keep(promises):
            yield f"After step {number} ({event['kind']}), the promises cannot all be kept."
