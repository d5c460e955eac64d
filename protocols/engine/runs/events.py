"""Everything that can happen in a run. With the frozen input, the events are the whole truth."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

from ..base import reading
from ..base.values import to_text
from ..inputs.model import Json, Pair, Protocol


@dataclass(frozen=True)
class Offered:
    seen: int
    """The number of events that were known when the offers were decided."""
    offers: Mapping[int, tuple[int, ...]]


@dataclass(frozen=True)
class Accepted:
    student: int


@dataclass(frozen=True)
class Declined:
    student: int
    cut: int
    """The worst rank still wanted; 0 if there is none."""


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


@dataclass(frozen=True)
class ValueCorrected:
    student: int
    topic: int
    value: int


@dataclass(frozen=True)
class Switched:
    protocol: Protocol


@dataclass(frozen=True)
class Closed:
    matching: Mapping[int, int]


@dataclass(frozen=True)
class Reopened:
    pass


Answer = Accepted | Declined | Withdrew | Expired
Change = Revoked | Readmitted | GrantsSet | TopicWithdrawn | StudentAdded | ValueCorrected
Event = Offered | Answer | Change | Switched | Closed | Reopened

KINDS: dict[type[Event], str] = {
    Offered: "offered",
    Accepted: "accepted",
    Declined: "declined",
    Withdrew: "withdrew",
    Expired: "expired",
    Revoked: "revoked",
    Readmitted: "readmitted",
    GrantsSet: "grants-set",
    TopicWithdrawn: "topic-withdrawn",
    StudentAdded: "student-added",
    ValueCorrected: "value-corrected",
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
}
_TYPES = {kind: cls for cls, kind in KINDS.items()}
_FIELDS = {cls: {f.name: _CODECS.get(f.name, _INTEGER) for f in fields(cls)} for cls in KINDS}


def event_to_json(event: Event) -> Json:
    codecs = _FIELDS[type(event)]
    written = {name: codec.write(getattr(event, name)) for name, codec in codecs.items()}
    return {"kind": KINDS[type(event)], **written}


def event_from_json(data: object) -> Event:
    cls = reading.get(data, "kind", _type_of)
    return cls(*[reading.get(data, name, codec.read) for name, codec in _FIELDS[cls].items()])


def _type_of(kind: object) -> type[Event]:
    if not isinstance(kind, str) or kind not in _TYPES:
        raise reading.unexpected(kind)
    return _TYPES[kind]
