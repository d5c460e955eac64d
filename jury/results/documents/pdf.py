"""How our documents look. Everything here takes plain text, never reportlab's markup."""

import io
import re
import unicodedata
from collections.abc import Iterable, Sequence
from pathlib import Path
from threading import Lock
from xml.sax.saxutils import escape

from django.utils.translation import get_language
from django.utils.translation import gettext as _
from reportlab.lib.colors import HexColor
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import BaseDocTemplate, Flowable, Frame, LongTable, PageTemplate, Paragraph

# The fonts that every PDF reader has lack Czech, Vietnamese and Greek letters.
PLAIN, BOLD = "DejaVuSans", "DejaVuSans-Bold"
for _font in (PLAIN, BOLD):
    pdfmetrics.registerFont(TTFont(_font, Path(__file__).parent / "fonts" / f"{_font}.ttf"))

BRAND, MUTED, LINE = HexColor("#17375e"), HexColor("#56616f"), HexColor("#b8c0ca")
MARGIN = 22 * mm
WIDTH = A4[0] - 2 * MARGIN

BODY = ParagraphStyle("body", fontName=PLAIN, fontSize=10, leading=15, spaceAfter=8)
STRONG = ParagraphStyle("strong", BODY, fontName=BOLD, spaceAfter=2)
ASIDE = ParagraphStyle("aside", BODY, textColor=MUTED)
TITLE = ParagraphStyle("title", STRONG, fontSize=18, leading=23, textColor=BRAND, spaceAfter=6)
HEADING = ParagraphStyle("heading", TITLE, fontSize=12, leading=16, spaceBefore=16)
CELL = ParagraphStyle("cell", BODY, fontSize=8.5, leading=11.5, spaceAfter=0)
HEAD_CELL = ParagraphStyle("head", CELL, fontName=BOLD, textColor=MUTED)

_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
# A font keeps one read position while its subset is cut, and the server has threads.
_building = Lock()


def text(words: object, style: ParagraphStyle = BODY) -> Paragraph:
    # Composed, since reportlab does not place a combining accent on its letter.
    plain = _CONTROLS.sub("", unicodedata.normalize("NFC", str(words)))
    return Paragraph(escape(plain).replace("\n", "<br/>"), style)


def table(
    shares: Sequence[int],
    rows: Iterable[Sequence[object]],
    header: Sequence[str] = (),
    padding: int = 4,
) -> Flowable:
    """`shares` are the relative widths of the columns."""
    cells = [[text(cell, HEAD_CELL) for cell in header]] if header else []
    cells += [[text(cell, CELL) for cell in row] for row in rows]
    return LongTable(
        cells,
        colWidths=[WIDTH * share / sum(shares) for share in shares],
        repeatRows=1 if header else 0,
        splitInRow=1,  # a long reason may be taller than a page
        spaceAfter=8,
        style=[
            ("FONTNAME", (0, 0), (-1, -1), PLAIN),
            ("VALIGN", (0, 0), (-1, -1), "TOP"),
            ("LEFTPADDING", (0, 0), (-1, -1), 0),
            ("TOPPADDING", (0, 0), (-1, -1), 4),
            ("BOTTOMPADDING", (0, 0), (-1, -1), 4),
            ("BOTTOMPADDING", (0, 1), (-1, -1), padding),
            ("LINEBELOW", (0, 0), (-1, -1), 0.4, LINE),
        ],
    )


def build(title: str, story: list[Flowable]) -> bytes:
    out = io.BytesIO()
    height = A4[1] - 2 * MARGIN
    frame = Frame(MARGIN, MARGIN, WIDTH, height, leftPadding=0, rightPadding=0)
    document = BaseDocTemplate(
        out,
        pagesize=A4,
        pageTemplates=[PageTemplate(frames=[frame], onPage=_number_page)],
        title=title,
        author="",
        subject="",
        creator="PhD Grants",
        lang=get_language(),
        initialFontName=PLAIN,
    )
    with _building:
        document.build(story)
    return out.getvalue()


def _number_page(canvas: Canvas, _document: BaseDocTemplate) -> None:
    if (page := canvas.getPageNumber()) > 1:
        canvas.setFont(PLAIN, 8)
        canvas.drawRightString(MARGIN + WIDTH, MARGIN / 2, _("Page %(number)s") % {"number": page})
