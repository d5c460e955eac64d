"""From the bytes of a file to a reading of it."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

from grants.sheets import checks, decoding, delimited, doubles, limits, rules, workbook
from grants.sheets.choosing import NO_RULES, Found, choose
from grants.sheets.contents import Contents
from grants.sheets.cursor import Cursor
from grants.sheets.model import Options, Reading, Sheet, Student, Table
from grants.sheets.notes import Notes, Unreadable, gettext_noop, note
from grants.sheets.roster import NAMESAKES

TOO_LARGE = gettext_noop("“%(name)s” is larger than the limit of %(megabytes)s MB.")
EMPTY = gettext_noop("“%(name)s” is empty.")
NO_ROWS = gettext_noop("There are no rows under the header.")
NO_PAIRS = gettext_noop("The file has no pairs. It needs the columns student, topic, rank, value.")
GUESSED_VALUES = gettext_noop("The cells were read as values, since ranks have no such decimals.")
GUESSED_TOPICS = gettext_noop("The cells were read as the numbers of chosen topics, best first.")
GUESSED_COLUMNS = gettext_noop(
    "The file has no header, so its columns were told by their cells. Check the result."
)


@contextmanager
def collector_paused() -> Iterator[None]:
    """Searching the growing heap of rows for cycles would take as long as reading them."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@collector_paused()
def read(data: bytes, name: str, options: Options = Options()) -> Reading:  # noqa: B008
    """Read a file of any format, told by its content. Whatever is wrong ends up in `problems`."""
    reading, notes = Reading(), Notes()
    try:
        sheets = _open(data, name, options, reading, notes)
        tables = choose(sheets, options, notes)
        reading.tables = [table for _, table in tables]
        for table in reading.tables:
            _review(table, options, notes)
        if not notes.problems:
            _fill(reading, tables, options, notes)
    except Unreadable as error:
        notes.problems.append(error.why)
    reading.problems, reading.remarks = notes.problems, notes.remarks
    return reading


def _open(data: bytes, name: str, options: Options, reading: Reading, notes: Notes) -> list[Sheet]:
    if len(data) > limits.MAX_BYTES:
        raise Unreadable(note(TOO_LARGE, name=name, megabytes=limits.MAX_BYTES // limits.MEGABYTE))
    if workbook.is_workbook(data):
        sheets = workbook.open_workbook(data)
        reading.sheets = [sheet.name for sheet in sheets]
    else:
        text, reading.encoding = decoding.decode(data, options.encoding, notes)
        sheets = [delimited.split(text)]
    if not any(sheet.rows for sheet in sheets):
        raise Unreadable(note(EMPTY, name=name))
    if any(len(row.cells) > limits.MAX_COLUMNS for sheet in sheets for row in sheet.rows):
        raise Unreadable(delimited.TOO_MANY_CELLS)
    if any(len(sheet.rows) > limits.MAX_ROWS for sheet in sheets):
        raise Unreadable(delimited.TOO_MANY_ROWS)
    return sheets


def _review(table: Table, options: Options, notes: Notes) -> None:
    for fault in checks.faults(table, options):
        notes.problem(fault)
    for remark in checks.unread(table):
        notes.remark(remark)
    if table.cells == "values" and not options.cells:
        notes.remark(note(GUESSED_VALUES).settled_by("cells"))
    if table.cells == "topics" and options.cells != "topics":
        notes.remark(note(GUESSED_TOPICS).settled_by("cells"))
    if not table.header_row and not table.questions and not options.columns:
        notes.remark(note(GUESSED_COLUMNS).settled_by("columns"))


def _fill(reading: Reading, tables: list[Found], options: Options, notes: Notes) -> None:
    contents = Contents(options.complete)
    for sheet, table in tables:
        if sheet.rows[-1].number == table.header_row:
            raise Unreadable(note(NO_ROWS).at(table.header_row))
        contents.read(Cursor(sheet, table, notes))
    reading.students = contents.roster.students
    reading.topics = contents.catalogue.topics()
    reading.pairs = contents.pairs()
    reading.rules = contents.rules
    if not notes.problems:
        _check_whole(reading, options)
        doubles.remark_on(reading, notes)


def _check_whole(reading: Reading, options: Options) -> None:
    if options.rules and not reading.rules:
        raise Unreadable(note(NO_RULES))
    if options.rules and (lack := rules.lack_of_funds(reading)):
        raise Unreadable(lack[0])
    if not reading.students and not reading.topics and not reading.rules:
        raise Unreadable(note(NO_ROWS))
    if options.complete and not reading.pairs:
        raise Unreadable(note(NO_PAIRS))
    first: dict[str, Student] = {}
    for student in reading.students:  # one's name may be another's id
        if first.setdefault(student.key, student) is not student:
            raise Unreadable(note(NAMESAKES, name=student.key).at(student.row))
