"""A competition checked and indexed once, for all the decisions taken on it."""

from collections.abc import Collection, Container, Iterable, Sequence
from operator import attrgetter

import numpy as np
from numpy.typing import NDArray

from ..base.errors import Refused, gettext_noop
from ..base.values import MAX_VALUE
from .model import MAX_COUNT, Pair
from .network import Network
from .rules import Rules

Ints = NDArray[np.int64]


class Table:
    """The pairs by student for work on a few students, and as columns for work on all."""

    def __init__(
        self,
        network: Network,
        students: tuple[int, ...],
        pairs: Sequence[Pair],
        least: int,
        rules: Rules | None = None,
    ) -> None:
        self.network = network
        self.students = students
        self.position = {student: i for i, student in enumerate(self.students)}
        self.lists = _lists(students, pairs, network.node)

        self.pairs = [p for p in pairs if p.value >= least and p.topic in network.available]
        if rules:
            self.pairs = [p for p in self.pairs if rules.terms(p.student, p.topic).funds]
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


def _lists(
    students: Iterable[int], pairs: Iterable[Pair], topics: Container[int]
) -> dict[int, dict[int, Pair]]:
    grouped: dict[int, list[Pair]] = {student: [] for student in students}
    for pair in pairs:
        if pair.student not in grouped:
            raise Refused(gettext_noop("There is no student %(student)s."), student=pair.student)
        grouped[pair.student].append(pair)
    return {student: ranked(own, topics) for student, own in grouped.items()}
