"""Opens XLSX, XLS and ODS workbooks, within bounds of size, memory and time."""

import io
import json
import subprocess
import sys
import zipfile
from itertools import islice

from grants.sheets import extent, limits, unpack
from grants.sheets.delimited import TOO_MANY_CELLS, TOO_MANY_ROWS
from grants.sheets.extent import Extent
from grants.sheets.model import Row, Sheet
from grants.sheets.notes import Unreadable, gettext_noop, note, shorten
from grants.sheets.text import column_letter

ZIP, COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

DAMAGED = note(
    gettext_noop("The file is damaged or is not a workbook. Save it again as XLSX, ODS or CSV.")
)
LOCKED = note(gettext_noop("The workbook is protected by a password. Save it without one."))
TOO_LARGE = note(
    gettext_noop(
        "The workbook is too large: the limits are %(megabytes)s MB unpacked, %(sheets)s sheets "
        "and %(cells)s cells, counting the empty ones. Look for a stray cell far from the table."
    ),
    megabytes=limits.MAX_UNPACKED_BYTES // limits.MEGABYTE,
    sheets=limits.MAX_SHEETS,
    cells=limits.MAX_CELLS,
)
STRAY = gettext_noop(
    "The workbook is too large: a sheet reaches to cell %(cell)s, and is nearly all empty. "
    "Delete the stray cell far from the table, or copy the table into a new workbook."
)


def is_workbook(data: bytes) -> bool:
    return data.startswith((ZIP, COMPOUND_FILE))


def open_workbook(data: bytes) -> list[Sheet]:
    """The sheets that hold anything."""
    extents = _measure(data) if data.startswith(ZIP) else []
    _check(extents)
    return [
        Sheet([Row(*row) for row in rows], shorten(name), hidden)
        for name, hidden, rows in map(json.loads, _unpack(data, extents).splitlines())
        if rows
    ]


def _measure(data: bytes) -> list[Extent]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            # No more of a member is ever read than the archive declares.
            if sum(member.file_size for member in archive.infolist()) > limits.MAX_UNPACKED_BYTES:
                raise Unreadable(TOO_LARGE)
            filled = (one for one in extent.measure(archive, limits.MAX_COLUMNS) if one.cells)
            return list(islice(filled, limits.MAX_SHEETS + 1))
    except Unreadable:
        raise
    except Exception:  # each method of compression has errors of its own
        raise Unreadable(DAMAGED) from None


def _check(extents: list[Extent]) -> None:
    if sum(one.void for one in extents) > limits.MAX_VOID_CELLS:
        worst = max(extents, key=lambda one: one.void)
        raise Unreadable(
            note(STRAY, cell=f"{column_letter(worst.last_column - 1)}{worst.last_row}")
        )
    if len(extents) > limits.MAX_SHEETS or sum(one.area for one in extents) > limits.MAX_CELLS:
        raise Unreadable(TOO_LARGE)
    if any(one.last_column > limits.MAX_COLUMNS for one in extents):
        raise Unreadable(TOO_MANY_CELLS)
    if any(one.rows > limits.MAX_ROWS for one in extents):
        raise Unreadable(TOO_MANY_ROWS)


def _memory(data: bytes, extents: list[Extent]) -> int:
    """Ample for what the file holds, and too little for a stray cell that was not measured."""
    cells = sum(400 * one.cells + 150 * (one.area - one.void) for one in extents)
    return min(limits.MIN_UNPACKING_MEMORY + 16 * len(data) + cells, limits.MAX_UNPACKING_MEMORY)


def _unpack(data: bytes, extents: list[Extent]) -> bytes:
    bounds = (_memory(data, extents), limits.MAX_CELLS, limits.MAX_SHEETS)
    # -P keeps this folder off the path, where numbers.py would hide the standard library's.
    command = [sys.executable, "-P", unpack.__file__, *map(str, bounds)]
    try:
        done = subprocess.run(
            command, input=data, capture_output=True, timeout=limits.MAX_UNPACKING_SECONDS
        )
    except subprocess.TimeoutExpired:
        raise Unreadable(TOO_LARGE) from None
    if done.returncode == 0:
        return done.stdout
    if done.returncode == unpack.TOO_LARGE or b"memory allocation" in done.stderr:
        raise Unreadable(TOO_LARGE)
    raise Unreadable(LOCKED if done.returncode == unpack.LOCKED else DAMAGED)
