"""The parts of a document, as the data that `document.typ` lays out."""

from collections.abc import Iterable, Sequence
from typing import Any, Literal

from grants.pdf.characters import isolated, printed

Block = dict[str, Any]
Style = Literal["body", "strong", "aside", "title", "heading"]


def fill(sentence: str, **names: object) -> str:
    """`sentence % names`, such that each name keeps its place whichever way it is written."""
    return sentence % {key: isolated(name) for key, name in names.items()}


def text(words: object, style: Style = "body") -> Block:
    return {"kind": style, "text": printed(words)}


def space(points: int) -> Block:
    return {"kind": "space", "points": points}


def together(*blocks: Block) -> Block:
    """Blocks that no page break parts."""
    return {"kind": "together", "blocks": blocks}


def letterhead(name: str, address: str, logo: bytes | None = None) -> Block:
    """The logo is a PNG or a JPEG."""
    return {"kind": "letterhead", "name": printed(name), "address": printed(address), "logo": logo}


def facts(rows: Iterable[tuple[object, object]]) -> Block:
    """Labels, each with its value beside it."""
    return {"kind": "facts", "rows": [[printed(cell) for cell in row] for row in rows]}


def table(
    shares: Sequence[int],
    rows: Iterable[Sequence[object]],
    header: Sequence[str],
    padding: int = 5,
) -> Block:
    """`shares` are the relative widths of the columns, and `padding` is under each row."""
    return {
        "kind": "table",
        "shares": list(shares),
        "header": [printed(cell) for cell in header],
        "rows": [[printed(cell) for cell in row] for row in rows],
        "padding": padding,
    }
