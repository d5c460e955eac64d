"""The frozen input of a run."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

from ..base import reading
from ..base.errors import Refused, gettext_noop
from ..base.values import to_text
from .funding import Funding
from .model import Json, Pair, Topic, check_count
from .nesting import Nesting
from .network import Network
from .rules import Rules
from .table import Table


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
    rules: Rules | None = None
    """Without any, the grants are one pool. With some, `grants` is the sum of the funds."""

    @property
    def ruled(self) -> bool:
        """Whether there is more to it than one open fund."""
        return self.rules is not None and not self.rules.plain

    @cached_property
    def funding(self) -> Funding:
        self._check()
        rules = self.rules or Rules.pool(self.grants)
        return Funding(rules, self.topics, Nesting(rules, self.topics, self.caps, self.students))

    @cached_property
    def table(self) -> Table:
        """The checked and indexed form; building it is the dear part of starting a run."""
        self._check()
        network, rules = Network(self.topics, self.caps), self.rules if self.ruled else None
        return Table(network, self.students, self.pairs, self.least_value, rules)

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
            **({"rules": self.rules.to_json()} if self.rules else {}),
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
            rules=reading.get(data, "rules", Rules.from_json)
            if reading.has(data, "rules")
            else None,
        )

    def _check(self) -> None:
        for count in (self.grants, *self.caps.values(), *(topic.places for topic in self.topics)):
            check_count(count)
        for ids in (self.students, [topic.id for topic in self.topics]):
            if len(set(ids)) < len(ids):
                raise Refused(gettext_noop("A student or a topic is listed twice."))
        if self.rules:
            self.rules.check()
            if self.rules.grants != self.grants:
                raise Refused(gettext_noop("The number of grants is not the sum of the funds."))
