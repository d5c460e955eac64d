"""A program: a workbook on standard input, its cells as lines of JSON on standard output.

It runs in a process of its own because calamine lays each sheet out in full, however sparse,
and aborts when memory runs out. It imports nothing of the project, so that it starts quickly.
"""

import io
import json
import re
import sys
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from typing import IO

from python_calamine import (
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

DAMAGED, LOCKED, TOO_LARGE = 10, 11, 12

# calamine gives a blank for a formula that failed or was never computed. These edits make text of
# it, so that a broken value is reported and does not pass for "did not apply".
ERRORS_AS_TEXT = (
    (b't="e"', re.compile(rb'(<c [^<>]{0,200})t="e"'), rb'\1t="str"'),
    (
        b"</f>",
        re.compile(rb'<c (r="\w+")(?: s="\d+")?(?: t="n")?><f>([^<]*)</f>(?:<v ?/>|<v></v>)?</c>'),
        rb'<c \1 t="str"><v>=\2</v></c>',
    ),
    (
        b'value-type="error"',
        re.compile(rb'(office:string-value="" )?calcext:value-type="error"'),
        b"",
    ),
)


def with_errors_as_text(data: bytes) -> bytes:
    if not data.startswith(b"PK"):
        return data
    out = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(data)) as archive,
        zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy,
    ):
        for name in dict.fromkeys(archive.namelist()):
            with archive.open(name) as member, copy.open(name, "w") as edited:
                for content in whole_rows(member):
                    for sign, pattern, replacement in ERRORS_AS_TEXT:
                        if name.endswith(".xml") and sign in content:
                            content = pattern.sub(replacement, content)
                    edited.write(content)
    return out.getvalue()


def whole_rows(member: IO[bytes]) -> Iterator[bytes]:
    """A megabyte or so at a time, so that no cell is cut in two."""
    rest = b""
    while chunk := member.read(2**20):
        rows, end, rest = (rest + chunk).rpartition(b"row>")
        yield rows + end
        if len(rest) > 2**22:  # not a sheet
            yield rest
            rest = b""
    yield rest


def text(cell: object) -> str:
    # Spreadsheets show 15 digits; the rest is the noise of binary fractions.
    if isinstance(cell, float):
        return f"{cell:.0f}" if cell.is_integer() and abs(cell) < 1e18 else f"{cell:.15g}"
    return str(cell)


def filled_rows(sheet: CalamineSheet) -> list[tuple[int, list[str]]]:
    if sheet.start is None:
        return []
    margin = [""] * sheet.start[1]
    rows = {
        index: margin + cells
        for index, row in enumerate(sheet.iter_rows())
        if "".join(cells := [text(cell) for cell in row]).strip()
    }
    # A cell merged down a column speaks for each of its rows.
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or []:
        if left == right and top in rows and left < len(rows[top]):
            for index in range(top + 1, min(bottom, sheet.total_height) + 1):
                if index in rows:
                    rows[index][left] = rows[top][left]
    return [(index + 1, cells) for index, cells in rows.items()]


def unpack(data: bytes, cells_left: int, max_sheets: int) -> int:
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(with_errors_as_text(data)))
    if len(workbook.sheet_names) > max_sheets:
        return TOO_LARGE
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = workbook.get_sheet_by_name(about.name)
        last_row, last_column = sheet.end or (0, 0)
        cells_left -= (last_row + 1) * (last_column + 1)
        if cells_left < 0:
            return TOO_LARGE
        hidden = about.visible != SheetVisibleEnum.Visible
        print(json.dumps([about.name, hidden, filled_rows(sheet)]))
    return 0


def main(max_memory: int, max_cells: int, max_sheets: int) -> int:
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with suppress(ValueError, OSError):  # macOS refuses, and a lower limit may be in force
            resource.setrlimit(resource.RLIMIT_AS, (max_memory, max_memory))
    try:
        return unpack(sys.stdin.buffer.read(), max_cells, max_sheets)
    except PasswordError:
        return LOCKED
    except MemoryError:
        return TOO_LARGE
    except BaseException as error:  # a panic in Rust is no Exception
        return TOO_LARGE if "limit exceeded" in str(error) else DAMAGED


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
