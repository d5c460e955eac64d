"""A stage's list, in the order of the marks."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal

from grants.campaigns.models import Topic
from jury.stages.lists import Result, StageList
from jury.stages.marks import Grade, shown
from students.models import Student

Place = tuple[int | None, int]  # a rank, which those without a mark lack, and a student's id


@dataclass(frozen=True)
class Row:
    rank: int | None
    student: Student
    topic: Topic
    mark: Decimal | None
    result: Result | None
    by_hand: bool
    settled: bool
    incomplete: bool


def ranked(marks: Mapping[int, Grade | None]) -> list[Place]:
    """Equal marks share a rank."""
    keys = {pk: mark for pk in sorted(marks) if (mark := marks[pk])}
    places: list[Place] = []
    rank, last = 0, None
    for count, pk in enumerate(sorted(keys, key=keys.__getitem__, reverse=True), 1):
        if keys[pk] != last:
            rank, last = count, keys[pk]
        places.append((rank, pk))
    return places + [(None, pk) for pk in sorted(marks.keys() - keys.keys())]


def places_in(listed: StageList) -> list[Place]:
    return ranked({pk: tally.best for pk, tally in listed.tallies.items()})


def rows_of(listed: StageList, places: Iterable[Place]) -> list[Row]:
    campaign, ranks = listed.stage.campaign, {pk: rank for rank, pk in places}
    students = campaign.students.select_related("user").in_bulk(ranks)
    best = {pk: listed.tallies[pk].pairs[0] for pk in ranks}
    topics = campaign.topics.defer("description").in_bulk({pair.topic_id for pair in best.values()})
    unmarked = set(listed.unmarked)
    return [
        Row(
            rank,
            students[pk],
            topics[best[pk].topic_id],
            shown(best[pk].mark),
            Result(result) if (result := listed.results[pk]) else None,
            by_hand=pk in listed.amended,
            settled=pk in listed.settled,
            incomplete=pk in unmarked,
        )
        for pk, rank in ranks.items()
    ]
