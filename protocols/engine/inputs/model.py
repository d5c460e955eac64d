"""The plain things that a competition is made of."""

from enum import StrEnum
from typing import Any, NamedTuple, Self

from ..base import reading
from ..base.errors import Refused, gettext_noop
from ..base.values import to_text

Json = dict[str, Any]
Offers = dict[int, tuple[int, ...]]
"""The topics offered to each student, in that student's order."""
MAX_COUNT = 2**31 - 1
"""The most that a rank, or a number of grants or places, may be."""


class Protocol(StrEnum):
    SAFE = "safe"
    ROLLING = "rolling"
    SEQUENTIAL = "sequential"
    MAX_SUM = "max-sum"
    MAX = "max"
    MERIT = "merit"

    @classmethod
    def from_json(cls, data: object) -> Self:
        if not isinstance(data, str) or data not in list(cls):
            raise reading.unexpected(data)
        return cls(data)

    @property
    def switches(self) -> tuple["Protocol", ...]:
        """The protocols that a run under this one may change to."""
        targets = (Protocol.SAFE, Protocol.ROLLING, Protocol.SEQUENTIAL)
        return tuple(p for p in targets if p is not self) if self.offers_whole_lists else ()

    @property
    def offers_whole_lists(self) -> bool:
        return self not in (Protocol.MAX, Protocol.MERIT)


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


def check_count(count: int) -> None:
    if not 0 <= count <= MAX_COUNT:
        raise Refused(gettext_noop("%(count)s is not a possible number of grants."), count=count)
