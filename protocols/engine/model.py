"""The frozen input of a run."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import Any, NamedTuple, Self

from . import reading
from .table import Table
from .values import to_text

Json = dict[str, Any]
Offers = dict[int, tuple[int, ...]]
"""The topics offered to each student, in that student's order."""


class Protocol(StrEnum):
    SAFE = "safe"
    ROLLING = "rolling"
    SEQUENTIAL = "sequential"
    MAX_SUM = "max-sum"
    MAX = "max"

    @classmethod
    def from_json(cls, data: object) -> Self:
        if not isinstance(data, str) or data not in list(cls):
            raise reading.unexpected(data)
        return cls(data)

    @property
    def switches(self) -> tuple["Protocol", ...]:
        """The protocols that a run under this one may change to."""
        targets = (Protocol.SAFE, Protocol.ROLLING, Protocol.SEQUENTIAL)
        return () if self is Protocol.MAX else tuple(p for p in targets if p is not self)


class Pair(NamedTuple):
    student: int
    topic: int
    rank: int
    value: int

    def to_json(self) -> list[int | str]:
        return [self.student, self.topic, self.rank, to_text(self.value)]

    @classmethod
    def from_json(cls, data: object) -> "Pair":
        student, topic, rank, value = reading.items(data, 4)
        integer = reading.integer
        return cls(integer(student), integer(topic), integer(rank), reading.units(value))


class Topic(NamedTuple):
    id: int
    places: int = 1
    supervisor: int | None = None

    @classmethod
    def from_json(cls, data: object) -> "Topic":
        def optional(found: object) -> int | None:
            return None if found is None else reading.integer(found)

        return cls(
            reading.get(data, "id", reading.integer),
            reading.get(data, "places", reading.integer),
            reading.get(data, "supervisor", optional),
        )


@dataclass(frozen=True)
class Competition:
    """Everything that the offers depend on, pairs that cannot be funded included.

    `students` is in tie-break order and `pairs` in the order of the file.
    """

    grants: int
    students: tuple[int, ...]
    topics: tuple[Topic, ...]
    caps: Mapping[int, int] = field(default_factory=dict)
    pairs: tuple[Pair, ...] = ()
    least_value: int = 0

    @cached_property
    def table(self) -> Table:
        """The checked and indexed form; building it is the dear part of starting a run."""
        return Table(self)

    def to_json(self) -> Json:
        return {
            "grants": self.grants,
            "least_value": to_text(self.least_value),
            "students": list(self.students),
            "topics": [topic._asdict() for topic in self.topics],
            "caps": [{"supervisor": who, "cap": cap} for who, cap in self.caps.items()],
            "pairs": [pair.to_json() for pair in self.pairs],
        }

    @classmethod
    def from_json(cls, data: object) -> Self:
        return cls(
            grants=reading.get(data, "grants", reading.integer),
            students=reading.get(data, "students", reading.each(reading.integer)),
            topics=reading.get(data, "topics", reading.each(Topic.from_json)),
            caps=reading.get(data, "caps", reading.mapping("supervisor", "cap", reading.integer)),
            pairs=reading.get(data, "pairs", reading.each(Pair.from_json)),
            least_value=reading.get(data, "least_value", reading.units),
        )
