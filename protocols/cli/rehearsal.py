"""A pairs table as the engine takes it: numbered students and topics, and each one's true cut."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from grants import sheets
from protocols.engine import Cap, Competition, Fund, Limit, Pair, Rules, Topic, to_units


@dataclass(frozen=True)
class Rehearsal:
    competition: Competition
    true_cuts: dict[int, int]
    students: list[str]
    topics: list[str]
    """The names, by id."""
    rules: list[str] = field(default_factory=list)
    """Funds and limits are numbered together."""
    supervisors: list[str] = field(default_factory=list)

    def name(self, rule: Fund | Limit | Cap) -> str:
        if isinstance(rule, Cap):
            return f"the cap of {self.supervisors[rule.supervisor]}"
        return f"“{self.rules[rule.id]}”"


def prepare(
    reading: sheets.Reading, grants: int = 0, rules: Sequence[sheets.Rule] = ()
) -> Rehearsal:
    """Rules take the place of the number of grants."""
    numbered = _numbered(reading, rules) if rules else None
    students = {student.key: i for i, student in enumerate(reading.students)}
    topics = {topic.title: i for i, topic in enumerate(reading.topics)}
    capped = {
        t.supervisor: t.supervisor_cap for t in reading.topics if t.supervisor_cap is not None
    }
    supervisors = {name: i for i, name in enumerate(capped)}
    pairs = []
    for pair in reading.pairs:
        assert pair.rank is not None and pair.value is not None  # noqa: PT018 - read as complete
        pairs.append(
            Pair(students[pair.student], topics[pair.topic], pair.rank, to_units(pair.value))
        )
    competition = Competition(
        numbered.grants if numbered else grants,
        students=tuple(students.values()),
        topics=tuple(
            Topic(i, 1 if t.places is None else t.places, supervisors.get(t.supervisor))
            for i, t in enumerate(reading.topics)
        ),
        caps=dict(enumerate(capped.values())),
        pairs=tuple(pairs),
        rules=numbered,
    )
    true_cuts = {students[who]: (p.rank or 0) - 1 for who, p in _best_refused(reading).items()}
    names = [rule.name for rule in rules]
    return Rehearsal(competition, true_cuts, list(students), list(topics), names, list(capped))


def _numbered(reading: sheets.Reading, rules: Sequence[sheets.Rule]) -> Rules:
    groups: dict[str, int] = {}

    def ids(names: Iterable[str] | None) -> tuple[int, ...]:
        return tuple(groups.setdefault(name, len(groups)) for name in names or ())

    number = {rule.name: i for i, rule in enumerate(rules)}
    funds, limits = [], []
    for i, rule in enumerate(rules):
        scope = (i, rule.grants, ids(rule.topics), ids(rule.students))
        if rule.kind == "fund":
            funds.append(Fund(*scope))
        else:
            limits.append(Limit(*scope, tuple(number[name] for name in rule.funds)))
    return Rules(
        tuple(funds),
        tuple(limits),
        {i: ids(topic.groups) for i, topic in enumerate(reading.topics) if topic.groups},
        {i: ids(student.groups) for i, student in enumerate(reading.students) if student.groups},
    )


def contradictions(reading: sheets.Reading) -> list[sheets.Note]:
    """The pairs marked acceptable that are ranked no higher than one that is not."""
    refused = _best_refused(reading)
    return [
        sheets.Note(
            "%(student)s would accept “%(topic)s” but not “%(other)s” (row %(row)s), which they "
            "rank at least as high. A student accepts all topics down to a rank, and none below.",
            {"student": pair.student, "topic": pair.topic, "other": no.topic, "row": no.row},
            row=pair.row,
        )
        for pair in reading.pairs
        if pair.acceptable
        and (no := refused.get(pair.student))
        and (no.rank or 0) <= (pair.rank or 0)
    ]


def _best_refused(reading: sheets.Reading) -> dict[str, sheets.Pair]:
    refused = [pair for pair in reading.pairs if not pair.acceptable]
    refused.sort(key=lambda pair: pair.rank or 0, reverse=True)
    return {pair.student: pair for pair in refused}
