"""From the bytes of a file to a reading of it."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from grants.sheets import checks, decoding, delimited, doubles, layout, limits, workbook
from grants.sheets.contents import Contents
from grants.sheets.cursor import Cursor
from grants.sheets.model import Layout, Options, Reading, Sheet, Student, Table
from grants.sheets.notes import Notes, Unreadable, gettext_noop, note
from grants.sheets.roster import NAMESAKES

TOO_LARGE = gettext_noop("“%(name)s” is larger than the limit of %(megabytes)s MB.")
EMPTY = gettext_noop("“%(name)s” is empty.")
NO_ROWS = gettext_noop("There are no rows under the header.")
NO_PAIRS = gettext_noop("The file has no pairs. It needs the columns student, topic, rank, value.")
NO_RULES = gettext_noop(
    "This is not a table of rules, which has the columns rule, name, grants, topics, students "
    "and funds."
)
NO_SUCH_SHEET = gettext_noop("There is no filled sheet called “%(name)s”. There are: %(sheets)s.")
WHICH_SHEET = gettext_noop("Several sheets could be meant: %(sheets)s. Choose one.")
UNREAD_SHEET = gettext_noop("This sheet was not read.")
GUESSED_VALUES = gettext_noop("The cells were read as values, since ranks have no such decimals.")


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
        tables = _choose(sheets, options, notes)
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


def _choose(sheets: list[Sheet], options: Options, notes: Notes) -> list[tuple[Sheet, Table]]:
    """The sheets to read: at most one each of topics, students, rules and, last, pairs."""
    if options.sheet and sheets[0].name:
        chosen = _named(sheets, options.sheet)
        return [(chosen, layout.understand(chosen, options))]
    shown = [sheet for sheet in sheets if not sheet.hidden] or sheets
    if len(shown) > 1 and (options.columns or options.header_row):
        raise _which(shown)
    tables = [(sheet, layout.understand(sheet, options)) for sheet in shown]
    if options.rules:
        tables = [(sheet, table) for sheet, table in tables if table.layout is Layout.RULES]
        if not tables:
            raise Unreadable(note(NO_RULES))
    if len(tables) > 1:
        tables = [(sheet, table) for sheet, table in tables if _is_table(sheet, table)]
        kinds = {table.holds_pairs or table.layout for _, table in tables}
        if not tables or len(kinds) < len(tables):
            raise _which([sheet for sheet, _ in tables] or shown)
    for sheet in sheets:
        if all(sheet is not read for read, _ in tables):
            notes.remark(replace(note(UNREAD_SHEET), sheet=sheet.name, option="sheet"))
    return sorted(tables, key=lambda found: found[1].holds_pairs)


def _named(sheets: list[Sheet], name: str) -> Sheet:
    for sheet in sheets:
        if sheet.name.strip().casefold() == name.strip().casefold():
            return sheet
    raise Unreadable(note(NO_SUCH_SHEET, name=name, sheets=_names(sheets)).settled_by("sheet"))


def _which(sheets: list[Sheet]) -> Unreadable:
    return Unreadable(note(WHICH_SHEET, sheets=_names(sheets)).settled_by("sheet"))


def _names(sheets: list[Sheet]) -> str:
    return ", ".join(sheet.name for sheet in sheets)


def _is_table(sheet: Sheet, table: Table) -> bool:
    """As opposed to a cover page or notes."""
    known = (
        table.layout is not Layout.PAIRS or len(table.roles & checks.READ_ROLES[Layout.PAIRS]) > 1
    )
    return known and sheet.rows[-1].number > table.header_row


def _review(table: Table, options: Options, notes: Notes) -> None:
    for fault in checks.faults(table, options):
        notes.problem(fault)
    for remark in checks.unread(table):
        notes.remark(remark)
    if table.cells == "values" and not options.cells:
        notes.remark(note(GUESSED_VALUES).settled_by("cells"))


def _fill(
    reading: Reading, tables: list[tuple[Sheet, Table]], options: Options, notes: Notes
) -> None:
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
    if not reading.students and not reading.topics and not reading.rules:
        raise Unreadable(note(NO_ROWS))
    if options.complete and not reading.pairs:
        raise Unreadable(note(NO_PAIRS))
    first: dict[str, Student] = {}
    for student in reading.students:  # one's name may be another's id
        if first.setdefault(student.key, student) is not student:
            raise Unreadable(note(NAMESAKES, name=student.key).at(student.row))
