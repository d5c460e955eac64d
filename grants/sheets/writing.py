"""Writes tables that a spreadsheet opens right: text stays text and numbers are numbers."""

import csv
import io
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import chain

import xlsxwriter

from grants.sheets.text import guard

Cell = str | int | Decimal | None
NARROWEST, WIDEST = 10, 60


def write_csv(header: Sequence[str], rows: Iterable[Sequence[Cell]]) -> bytes:
    """With a byte-order mark, without which Excel takes UTF-8 for a Windows code page."""
    out = io.StringIO()
    csv.writer(out).writerows([_csv_cell(cell) for cell in row] for row in chain([header], rows))
    return out.getvalue().encode("utf-8-sig")


def _csv_cell(cell: Cell) -> str:
    if isinstance(cell, int | Decimal):
        return f"{Decimal(cell):f}"
    return "" if cell is None else guard(str(cell))


def write_xlsx(header: Sequence[str], rows: Iterable[Sequence[Cell]]) -> bytes:
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        widths: dict[int, int] = {}
        for y, row in enumerate(chain([header], rows)):
            for x, cell in enumerate(row):
                if isinstance(cell, int | Decimal):
                    sheet.write_number(y, x, cell)
                elif text := "" if cell is None else str(cell):
                    widths[x] = max(widths.get(x, NARROWEST), len(text) + 2)
                    if text.startswith("<r>"):  # XlsxWriter would copy it into the file as markup
                        sheet.write_rich_string(y, x, text[0], text[1], text[2:])
                    else:
                        sheet.write_string(y, x, text)
        for x, width in widths.items():
            sheet.set_column(x, x, min(width, WIDEST))
        sheet.set_row(0, None, book.add_format({"bold": True}))
        sheet.freeze_panes(1, 0)
    return out.getvalue()
