"""Splits CSV and TSV text into rows."""

import csv
import io
import re
from collections import Counter
from contextlib import suppress

from grants.sheets import limits, vocabulary
from grants.sheets.model import Row, Sheet
from grants.sheets.notes import Unreadable, gettext_noop, note
from grants.sheets.text import unguard

# Where two fit equally well the earlier wins: commas also stand in titles and in numbers.
DELIMITERS = "\t;,|"
DECLARATION = re.compile(r'"?sep=([\t;,|])"?[\t;,|]*(?:\r\n?|\n)', re.IGNORECASE)
SAMPLE = 64 * 1024

TOO_MANY_CELLS = note(
    gettext_noop("The file has more than %(cells)s cells or %(columns)s columns."),
    cells=limits.MAX_CELLS,
    columns=limits.MAX_COLUMNS,
)
TOO_MANY_ROWS = note(gettext_noop("The file has more than %(limit)s rows."), limit=limits.MAX_PAIRS)


def split(text: str) -> Sheet:
    if text.lstrip().startswith(("<?xml", "<!DOCTYPE", "<html", "<table", "{\\rtf", "%PDF")):
        message = gettext_noop("This is not a table. Save it as CSV, TSV, XLSX, XLS or ODS.")
        raise Unreadable(note(message))
    if declared := DECLARATION.match(text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = max(DELIMITERS, key=lambda candidate: _fit(text[:SAMPLE], candidate))
        if _is_spaced(text[:SAMPLE]):
            delimiter = " "
    if text.count(delimiter) + max(text.count("\n"), text.count("\r")) > limits.MAX_CELLS:
        raise Unreadable(TOO_MANY_CELLS)
    try:
        rows = _rows(text, delimiter)
    except Unreadable as error:
        if error.why is TOO_MANY_ROWS:
            raise
        # Spaces after a closing quotation mark are the one harmless fault of quoting.
        rows = _rows(re.sub(f'" +(?=[{delimiter}\r\n]|$)', '"', text), delimiter)
    if "'" in text:
        rows = [Row(number, [unguard(cell) for cell in cells]) for number, cells in rows]
    return Sheet(rows, delimiter=delimiter)


def _fit(sample: str, delimiter: str) -> tuple[int, int]:
    """How many headings this delimiter reveals, then how many rows it cuts to the same width."""
    rows: list[list[str]] = []
    with suppress(csv.Error):
        for cells in csv.reader(io.StringIO(sample, newline=""), delimiter=delimiter):
            if len(cells) > 1 and len(rows) < limits.HEADER_ROWS:
                rows.append(cells)
    headings = [{vocabulary.meaning(cell.strip()) for cell in row[:20]} - {None} for row in rows]
    widths = Counter(map(len, rows))
    return max(map(len, headings), default=0), max(widths.values(), default=0)


def _is_spaced(sample: str) -> bool:
    """Whether spaces set off the cells, as in "s1 t1 t3", and not the words of a list of titles."""
    lines = [line for line in sample.splitlines()[: limits.HEADER_ROWS] if line.strip()]
    rows = [line.split() for line in lines]
    if not any(len(row) > 1 for row in rows) or any(mark in sample for mark in DELIMITERS):
        return False
    if any(vocabulary.meaning(line.strip()) for line in lines[1:]):
        return False  # a title, and then the heading of a list
    if len(rows[0]) > 2 and all(map(vocabulary.meaning, rows[0])):
        return True
    later = [word for row in rows for word in row[1:]]
    are_ids = all(any(map(str.isdigit, word)) for word in later)
    recur = 3 * len(set(later)) <= 2 * len(later) and len(later) >= 2 * len(rows)
    return (are_ids or recur) and not vocabulary.meaning(lines[0].strip())


def _rows(text: str, delimiter: str) -> list[Row]:
    lines = io.StringIO(text, newline="")
    records = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    rows: list[Row] = []
    number = 0
    try:
        for number, cells in enumerate(records, 1):
            if "".join(cells).strip():
                rows.append(Row(number, cells))
                if len(rows) > limits.MAX_ROWS:
                    raise Unreadable(TOO_MANY_ROWS)
    except csv.Error:
        message = gettext_noop(
            "A quotation mark is not closed where its cell ends, or a cell is far too long."
        )
        raise Unreadable(note(message).at(number + 1)) from None
    return rows
