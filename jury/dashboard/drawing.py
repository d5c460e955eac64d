"""The geometry of the small SVG drawings. Their templates hold no arithmetic."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from textwrap import wrap
from typing import NamedTuple

from jury.dashboard.explaining import Link

ROW = 64


class Span(NamedTuple):
    """A stretch of a bar, in percent of its width."""

    start: float
    width: float


def stacked(counts: Sequence[int]) -> list[Span]:
    unit = 100 / (sum(counts) or 1)
    return [
        Span(round(sum(counts[:i]) * unit, 2), round(n * unit, 2)) for i, n in enumerate(counts)
    ]


class Box(NamedTuple):
    y: int
    lines: list[tuple[str, int]]
    """Its text, each line with its height from the middle."""


def _box(y: int, text: str, columns: int) -> Box:
    """SVG does not wrap text. The list beside the diagram has the whole of it."""
    lines = wrap(text, columns, max_lines=2, placeholder="…")
    return Box(y, list(zip(lines, (-8, 8) if len(lines) > 1 else (0,), strict=False)))


@dataclass
class Diagram:
    """Students on the left, each level with the topic that they take, on the right."""

    students: list[Box] = field(default_factory=list)
    topics: list[Box] = field(default_factory=list)
    departures: list[tuple[int, int]] = field(default_factory=list)
    """The heights of a topic and of the student who leaves it."""

    @property
    def height(self) -> int:
        return ROW * len(self.topics)

    def add_topic(self, title: str) -> int:
        self.topics.append(_box(self.height + ROW // 2, title, 24))
        return self.topics[-1].y


def diagram_of(path: Sequence[Link]) -> Diagram:
    diagram = Diagram()
    for link in path:
        if link.for_cap:
            diagram.add_topic(str(link.source))
        y = diagram.add_topic(str(link.target))
        diagram.students.append(_box(y, str(link.student), 16))
        if link.source:
            diagram.departures.append((y - ROW, y))
    return diagram
