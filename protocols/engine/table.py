"""A competition checked and indexed once, for all the decisions taken on it."""

from __future__ import annotations

from collections.abc import Collection, Container, Iterable
from operator import attrgetter
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from .errors import Refused, gettext_noop
from .network import Network
from .values import MAX_VALUE

if TYPE_CHECKING:
    from .model import Competition, Pair

Ints = NDArray[np.int64]
MAX_COUNT = 2**31 - 1
"""The most that a rank, or a number of grants or places, may be."""


class Table:
    """The pairs by student for work on a few students, and as columns for work on all."""

    def __init__(self, competition: Competition) -> None:
        _check(competition)
        self.network = Network(competition.topics, competition.caps)
        self.students = competition.students
        self.position = {student: i for i, student in enumerate(self.students)}
        self.lists = _lists(competition, self.network.node)
        # The latest amended competition, with the changes that gave it: see State.competition.
        self.amended: tuple[object, Competition] | None = None

        available, least = self.network.available, competition.least_value
        self.pairs = [p for p in competition.pairs if p.value >= least and p.topic in available]
        self.student = ints(self.position[p.student] for p in self.pairs)
        self.node = ints(self.network.node[p.topic] for p in self.pairs)
        self.rank = ints(p.rank for p in self.pairs)
        # Weights stay below 2**43 with 50,000 students, and a price below 2**59.
        count = len(self.students)
        self.weight = ints(p.value for p in self.pairs) * (count + 1) + count - self.student

    def weights(self, pairs: Collection[Pair]) -> dict[int, int]:
        """One student's weight on each node: the value, with ties going to the earlier student."""
        count, node, position = len(self.students), self.network.node, self.position
        return {node[p.topic]: p.value * (count + 1) + count - position[p.student] for p in pairs}


def ints(numbers: Iterable[int]) -> Ints:
    return np.fromiter(numbers, np.int64)


def check_count(count: int) -> None:
    if not 0 <= count <= MAX_COUNT:
        raise Refused(gettext_noop("%(count)s is not a possible number of grants."), count=count)


def ranked(pairs: list[Pair], topics: Container[int]) -> dict[int, Pair]:
    """One student's pairs by topic, best rank first and ties in the order of the file."""
    listed: dict[int, Pair] = {}
    for pair in sorted(pairs, key=attrgetter("rank")):
        if pair.topic not in topics:
            message = gettext_noop("Student %(student)s ranks the unknown topic %(topic)s.")
        elif pair.topic in listed:
            message = gettext_noop("Student %(student)s ranks topic %(topic)s twice.")
        elif not (0 < pair.rank <= MAX_COUNT and 0 <= pair.value <= MAX_VALUE):
            message = gettext_noop(
                "The rank or value of student %(student)s on topic %(topic)s is out of range."
            )
        else:
            listed[pair.topic] = pair
            continue
        raise Refused(message, student=pair.student, topic=pair.topic)
    return listed


def _lists(competition: Competition, topics: Container[int]) -> dict[int, dict[int, Pair]]:
    grouped: dict[int, list[Pair]] = {student: [] for student in competition.students}
    for pair in competition.pairs:
        if pair.student not in grouped:
            raise Refused(gettext_noop("There is no student %(student)s."), student=pair.student)
        grouped[pair.student].append(pair)
    return {student: ranked(pairs, topics) for student, pairs in grouped.items()}


def _check(competition: Competition) -> None:
    for count in (competition.grants, *competition.caps.values()):
        check_count(count)
    for topic in competition.topics:
        check_count(topic.places)
    for ids in (competition.students, [topic.id for topic in competition.topics]):
        if len(set(ids)) < len(ids):
            raise Refused(gettext_noop("A student or a topic is listed twice."))
