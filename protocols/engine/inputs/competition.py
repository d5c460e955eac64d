"""The frozen input of a run."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

from ..base import reading
from ..base.errors import Refused, gettext_noop
from ..base.values import to_text
from .model import Json, Pair, Topic
from .network import Network
from .table import Table, check_count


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
        self._check()
        return Table(Network(self.topics, self.caps), self.students, self.pairs, self.least_value)

    @cached_property
    def amended(self) -> list[tuple[object, "Competition"]]:
        """The latest competition made from this one by changes, with those changes."""
        return []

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

    def _check(self) -> None:
        for count in (self.grants, *self.caps.values(), *(topic.places for topic in self.topics)):
            check_count(count)
        for ids in (self.students, [topic.id for topic in self.topics]):
            if len(set(ids)) < len(ids):
                raise Refused(gettext_noop("A student or a topic is listed twice."))
