"""Setting a PDF. A document is a list of blocks, and their text is never read as markup."""

from grants.pdf.blocks import Block, facts, fill, letterhead, space, table, text, together
from grants.pdf.characters import unprintable
from grants.pdf.setting import build

__all__ = [
    "Block",
    "build",
    "facts",
    "fill",
    "letterhead",
    "space",
    "table",
    "text",
    "together",
    "unprintable",
]
