"""How far the cells of a workbook reach, found without laying any sheet out."""

import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field

CHUNK = 1024 * 1024
LONGEST_TAG = 4096
XLSX_SHEET = re.compile(r"xl/worksheets/[^/]+\.xml", re.IGNORECASE)
XLSX_CELL = re.compile(
    rb"""<(?:\w{1,9}:)?c\s(?:[^<>]{0,200}\s)??r=["']([A-Z]{1,3})([0-9]{1,9})["']"""
    rb"[^<>]{0,200}(?<!/)>(?=\s{0,99}<[^/])"
)
ODS_TAG = re.compile(rb"<table:(table|table-row|(?:covered-)?table-cell)(\s[^<>]*)?/?>")
ODS_REPEATS = re.compile(rb"""-repeated=["']([0-9]{1,12})""")


@dataclass
class Extent:
    """Of one sheet."""

    cells: int = 0  # that are filled
    rows: int = 0  # that hold any
    columns: set[int] = field(default_factory=set)  # that hold any, from 1
    last_row: int = 0

    @property
    def last_column(self) -> int:
        return max(self.columns, default=0)

    @property
    def area(self) -> int:
        return self.last_row * self.last_column

    @property
    def void(self) -> int:
        """The cells in wholly empty rows and columns: few in a sparse matrix, many by a stray."""
        return max(0, self.area - self.rows * len(self.columns))


def measure(archive: zipfile.ZipFile, most_columns: int) -> Iterator[Extent]:
    for name in archive.namelist():
        if name == "content.xml":
            yield from _of_ods(_chunks(archive, name), most_columns)
        elif XLSX_SHEET.fullmatch(name):
            yield _of_xlsx(_chunks(archive, name))


def _chunks(archive: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    """Cut between tags."""
    with archive.open(name) as member:
        rest = b""
        while chunk := member.read(CHUNK):
            whole, mark, tail = (rest + chunk).rpartition(b"<")
            rest = mark + tail[:LONGEST_TAG]
            yield whole


def _of_xlsx(chunks: Iterator[bytes]) -> Extent:
    extent = Extent()
    for chunk in chunks:
        if cells := XLSX_CELL.findall(chunk):
            letters, numbers = map(set, zip(*cells, strict=True))
            rows = set(map(int, numbers))
            extent.cells += len(cells)
            extent.rows += len(rows - {extent.last_row})
            extent.columns.update(map(_column, letters))
            extent.last_row = max(extent.last_row, *rows)
    return extent


def _column(letters: bytes) -> int:
    return sum((letter - ord("@")) * 26**place for place, letter in enumerate(letters[::-1]))


def _of_ods(chunks: Iterator[bytes], most_columns: int) -> Iterator[Extent]:
    extent, row, height, column = Extent(), 0, 0, 0
    for chunk in chunks:
        for tag, attributes in ODS_TAG.findall(chunk):
            repeats = ODS_REPEATS.search(attributes)
            times = int(repeats[1]) if repeats else 1
            if tag == b"table":
                yield extent
                extent, row = Extent(), 0
            elif tag == b"table-row":
                row, height, column = row + times, times, 0
            else:
                column += times
                if b"value" in attributes:
                    extent.cells += times * height
                    extent.rows += height if extent.last_row < row else 0
                    extent.last_row = row
                    extent.columns.update(range(column - times + 1, min(column, most_columns) + 1))
                    if column > most_columns:
                        extent.columns = {max(column, extent.last_column)}
                        yield extent
                        return
    yield extent
