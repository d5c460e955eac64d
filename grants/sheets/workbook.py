"""Opens XLSX, XLS and ODS workbooks, within bounds of size, memory and time."""

import io
import json
import subprocess
import sys
import zipfile

from grants.sheets import limits, unpack
from grants.sheets.model import Row, Sheet
from grants.sheets.notes import Unreadable, gettext_noop, note, shorten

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


def is_workbook(data: bytes) -> bool:
    return data.startswith((ZIP, COMPOUND_FILE))


def open_workbook(data: bytes) -> list[Sheet]:
    """The sheets that hold anything."""
    if data.startswith(ZIP) and _unpacked_size(data) > limits.MAX_UNPACKED_BYTES:
        raise Unreadable(TOO_LARGE)
    return [
        Sheet([Row(*row) for row in rows], shorten(name), hidden)
        for name, hidden, rows in map(json.loads, _unpack(data).splitlines())
        if rows
    ]


def _unpacked_size(data: bytes) -> int:
    """As the archive declares it. One that lies meets the bounds on memory and time."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, NotImplementedError, ValueError, OverflowError):
        raise Unreadable(DAMAGED) from None


def _unpack(data: bytes) -> bytes:
    bounds = (limits.MAX_UNPACKING_MEMORY, limits.MAX_CELLS, limits.MAX_SHEETS)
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
