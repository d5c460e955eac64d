import json
from collections.abc import Sequence
from functools import cache
from pathlib import Path

import typst
from django.conf import settings
from django.utils.translation import get_language

from grants.pdf.blocks import Block
from grants.pdf.characters import FONTS, printed

LAYOUT = Path(__file__).with_name("document.typ")


def build(title: str, blocks: Sequence[Block]) -> bytes:
    """In the active language. The same blocks give the same bytes."""
    document = {
        "title": printed(title),
        "language": (get_language() or settings.LANGUAGE_CODE)[:2],
        "blocks": blocks,
    }
    data = json.dumps(document, default=list)  # an image travels as the list of its bytes
    return typst.compile(LAYOUT, font_paths=_fonts(), sys_inputs={"document": data})


@cache
def _fonts() -> typst.Fonts:
    """Ours alone, so that a document is the same on every machine."""
    return typst.Fonts(
        include_system_fonts=False, include_embedded_fonts=False, font_paths=[str(FONTS)]
    )
