"""A pairs table as the engine takes it: numbered students and topics, and each one's true cut."""

from dataclasses import dataclass

from grants import sheets
from protocols.engine import Competition, Pair, Topic, to_units


@dataclass(frozen=True)
class Rehearsal:
    competition: Competition
    true_cuts: dict[int, int]
    students: list[str]
    topics: list[str]
    """The names, by id."""


def prepare(reading: sheets.Reading, grants: int) -> Rehearsal:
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
        grants,
        students=tuple(students.values()),
        topics=tuple(
            Topic(i, 1 if t.places is None else t.places, supervisors.get(t.supervisor))
            for i, t in enumerate(reading.topics)
        ),
        caps=dict(enumerate(capped.values())),
        pairs=tuple(pairs),
    )
    true_cuts = {students[who]: (p.rank or 0) - 1 for who, p in _best_refused(reading).items()}
    return Rehearsal(competition, true_cuts, list(students), list(topics))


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
