"""Everything that can happen in a run. With the frozen input, the events are the whole truth."""

from collections.abc import Callable, Mapping
from dataclasses import MISSING, dataclass, field, fields
from typing import Any, NamedTuple

from ..base import reading
from ..base.values import to_text
from ..inputs.model import Json, Pair, Protocol
from ..inputs.rules import Fund, Groups, Ids, groups_to_json, read_groups, read_ids


@dataclass(frozen=True)
class Offered:
    seen: int
    """The number of events that were known when the offers were decided."""
    offers: Mapping[int, tuple[int, ...]]
    stopped_short: bool = False
    """Under rules that cross, the solver reached its limit before it had proved them the best."""


@dataclass(frozen=True)
class Accepted:
    student: int


@dataclass(frozen=True)
class Declined:
    student: int
    cut: int
    """The worst rank still wanted; 0 if there is none."""


@dataclass(frozen=True)
class Narrowed:
    """A student who holds no promise gives up their last-ranked topics, and keeps some."""

    student: int
    cut: int


@dataclass(frozen=True)
class Withdrew:
    student: int


@dataclass(frozen=True)
class Expired:
    student: int


@dataclass(frozen=True)
class Revoked:
    student: int


@dataclass(frozen=True)
class Readmitted:
    student: int


@dataclass(frozen=True)
class GrantsSet:
    grants: int


@dataclass(frozen=True)
class TopicWithdrawn:
    topic: int


@dataclass(frozen=True)
class StudentAdded:
    student: int
    pairs: tuple[Pair, ...]
    groups: Ids = ()


@dataclass(frozen=True)
class ValueCorrected:
    student: int
    topic: int
    value: int


@dataclass(frozen=True)
class PoolNamed:
    """The one pool of grants is known as this fund from now on."""

    fund: int


@dataclass(frozen=True)
class FundAdded:
    added: Fund


@dataclass(frozen=True)
class FundResized:
    fund: int
    grants: int


@dataclass(frozen=True)
class LimitResized:
    limit: int
    grants: int


@dataclass(frozen=True)
class GrantsMoved:
    source: int
    target: int
    grants: int


@dataclass(frozen=True)
class Regrouped:
    """All the groups that these topics and students are in from now on."""

    topic_groups: Groups = field(default_factory=dict)
    student_groups: Groups = field(default_factory=dict)


@dataclass(frozen=True)
class Switched:
    protocol: Protocol


@dataclass(frozen=True)
class Closed:
    matching: Mapping[int, int]
    funds: Mapping[int, int] = field(default_factory=dict)
    """The fund that pays each student, in a run with rules."""
    stopped_short: bool = False


@dataclass(frozen=True)
class Reopened:
    pass


Answer = Accepted | Declined | Narrowed | Withdrew | Expired
Change = Revoked | Readmitted | GrantsSet | TopicWithdrawn | StudentAdded | ValueCorrected
Amendment = PoolNamed | FundAdded | FundResized | LimitResized | GrantsMoved | Regrouped
Event = Offered | Answer | Change | Amendment | Switched | Closed | Reopened

KINDS: dict[type[Event], str] = {
    Offered: "offered",
    Accepted: "accepted",
    Declined: "declined",
    Narrowed: "narrowed",
    Withdrew: "withdrew",
    Expired: "expired",
    Revoked: "revoked",
    Readmitted: "readmitted",
    GrantsSet: "grants-set",
    TopicWithdrawn: "topic-withdrawn",
    StudentAdded: "student-added",
    ValueCorrected: "value-corrected",
    PoolNamed: "pool-named",
    FundAdded: "fund-added",
    FundResized: "fund-resized",
    LimitResized: "limit-resized",
    GrantsMoved: "grants-moved",
    Regrouped: "regrouped",
    Switched: "switched",
    Closed: "closed",
    Reopened: "reopened",
}


class _Codec(NamedTuple):
    write: Callable[[Any], object]
    read: Callable[[object], Any]


# Mappings become lists: JSON keys are strings, and PostgreSQL does not keep their order.
_INTEGER = _Codec(int, reading.integer)
_CODECS = {
    "value": _Codec(to_text, reading.units),
    "protocol": _Codec(str, Protocol.from_json),
    "pairs": _Codec(
        lambda pairs: [pair.to_json() for pair in pairs],
        reading.each(Pair.from_json),
    ),
    "offers": _Codec(
        lambda offers: [{"student": s, "topics": list(topics)} for s, topics in offers.items()],
        reading.mapping("student", "topics", reading.each(reading.integer)),
    ),
    "matching": _Codec(
        lambda matching: [{"student": s, "topic": topic} for s, topic in matching.items()],
        reading.mapping("student", "topic", reading.integer),
    ),
    "funds": _Codec(
        lambda funds: [{"student": s, "fund": fund} for s, fund in funds.items()],
        reading.mapping("student", "fund", reading.integer),
    ),
    "added": _Codec(Fund.to_json, Fund.from_json),
    "groups": _Codec(list, read_ids),
    "topic_groups": _Codec(groups_to_json, read_groups),
    "student_groups": _Codec(groups_to_json, read_groups),
    "stopped_short": _Codec(bool, reading.boolean),
}
_TYPES = {kind: cls for cls, kind in KINDS.items()}
_FIELDS = {cls: {f.name: _CODECS.get(f.name, _INTEGER) for f in fields(cls)} for cls in KINDS}
_OPTIONAL = {
    f.name for cls in KINDS for f in fields(cls) if (f.default, f.default_factory) != (MISSING,) * 2
}
"""Written only when they say something, so that a run without rules reads as it always has."""


def event_to_json(event: Event) -> Json:
    written = {
        name: codec.write(getattr(event, name))
        for name, codec in _FIELDS[type(event)].items()
        if name not in _OPTIONAL or getattr(event, name)
    }
    return {"kind": KINDS[type(event)], **written}


def event_from_json(data: object) -> Event:
    cls = reading.get(data, "kind", _type_of)
    read = {
        name: reading.get(data, name, codec.read)
        for name, codec in _FIELDS[cls].items()
        if name not in _OPTIONAL or reading.has(data, name)
    }
    return cls(**read)


def _type_of(kind: object) -> type[Event]:
    if not isinstance(kind, str) or kind not in _TYPES:
        raise reading.unexpected(kind)
    return _TYPES[kind]
