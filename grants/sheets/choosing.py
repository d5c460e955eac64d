"""Which sheets of a workbook to read: one each at most of topics, students, rules and pairs."""

from dataclasses import replace
from typing import NamedTuple

from grants.sheets import checks, layout, vocabulary
from grants.sheets.model import STUDENT_ROLES, Layout, Options, Role, Sheet, Table
from grants.sheets.notes import Notes, Unreadable, gettext_noop, note
from grants.sheets.text import is_address, match_key, words

NO_SUCH_SHEET = gettext_noop("There is no filled sheet called “%(name)s”. There are: %(sheets)s.")
WHICH_SHEET = gettext_noop("Several sheets could be meant: %(sheets)s. Choose one.")
UNREAD_SHEET = gettext_noop("This sheet was not read.")
NO_RULES = gettext_noop(
    "This is not a table of rules, which has the columns rule, name, grants, topics, students "
    "and funds."
)
SMALL = 12  # rows, of a sheet that only feeds a menu or a formula
COMPARED_ROWS = 100


class Found(NamedTuple):
    sheet: Sheet
    table: Table

    def cells(self, *roles: Role) -> list[str]:
        columns = [column for role in roles for column in self.table.having(role)]
        rows = [row for row in self.sheet.rows if row.number > self.table.header_row]
        return [cell for column in columns for row in rows if (cell := row.cell(column.index))]

    def mentions(self, keys: set[str], first_column: int = 0) -> bool:
        rows = self.sheet.rows[:COMPARED_ROWS]
        cells = {cell for row in rows for cell in row.cells[first_column:]}
        return any(match_key(cell) in keys for cell in cells)


def choose(sheets: list[Sheet], options: Options, notes: Notes) -> list[Found]:
    """The sheet of pairs comes last, since it refers to the others."""
    if options.sheet and sheets[0].name:
        chosen = _named(sheets, options.sheet)
        return [Found(chosen, layout.understand(chosen, options))]
    shown = [sheet for sheet in sheets if not sheet.hidden] or sheets
    if len(shown) > 1 and (options.columns or options.header_row is not None):
        raise _which(shown)
    found = [Found(sheet, layout.understand(sheet, options)) for sheet in shown]
    if options.rules:
        found = [one for one in found if one.table.layout is Layout.RULES]
        if not found:
            raise Unreadable(note(NO_RULES))
    if len(found) > 1:
        found = _together(found, options)
    for sheet in sheets:
        if all(sheet is not one.sheet for one in found):
            notes.remark(replace(note(UNREAD_SHEET), sheet=sheet.name, option="sheet"))
    return sorted(found, key=lambda one: one.table.holds_pairs)


def _together(found: list[Found], options: Options) -> list[Found]:
    listed = [one for one in found if one.table.layout is Layout.TOPICS]
    titles = [title for one in listed for title in one.cells(Role.TOPIC)]
    options = replace(options, topics=[*options.topics, *titles])
    if titles:
        found = [
            one if one in listed else Found(one.sheet, layout.understand(one.sheet, options))
            for one in found
        ]
    topics = set(map(match_key, options.topics))
    tables = [one for one in found if _is_table(one, topics)]
    sure = [one for one in tables if _is_sure(one, tables, topics)]
    if sure:
        tables = [one for one in tables if one in sure or not _is_helper(one, topics)]
    kinds = {one.table.holds_pairs or one.table.layout for one in tables}
    if not tables or len(kinds) < len(tables) or 0 < len(sure) < len(tables):
        raise _which([one.sheet for one in tables or found])
    return tables


def _is_table(one: Found, topics: set[str]) -> bool:
    """As opposed to a cover page or notes."""
    sheet, table = one
    known = len(table.roles & checks.READ_ROLES[Layout.PAIRS]) > 1
    if table.lacks_header and one.mentions(topics, first_column=1):
        return True
    return (table.layout is not Layout.PAIRS or known) and sheet.rows[-1].number > table.header_row


def _is_sure(one: Found, tables: list[Found], topics: set[str]) -> bool:
    """Any block of numbers passes for a matrix, and any list of names for the students."""
    table = one.table
    if table.lacks_header:
        return False
    if table.layout is Layout.MATRIX:
        has_list = any(other.table.layout is Layout.TOPICS for other in tables)
        named = [vocabulary.grid_heading(c.heading)[1] for c in table.having(Role.MATRIX)]
        if any(match_key(title) in topics for title in [*named, *one.cells(Role.TOPIC)]):
            return True
        return not has_list and (_names_students(one) or _shares_students(one, tables))
    if table.layout is Layout.STUDENTS:
        return _names_students(one) or _shares_students(one, tables)
    return table.layout is not Layout.PAIRS or bool(table.roles & {*STUDENT_ROLES, Role.TOPIC})


def _names_students(one: Found) -> bool:
    sheet, table = one
    if vocabulary.OF_STAFF.search(words(sheet.name)):
        return False
    said = [sheet.name, *(c.heading for c in table.columns if c.role in STUDENT_ROLES)]
    return (
        bool(table.roles & {Role.EMAIL, Role.FIRST_NAME})
        or any(vocabulary.OF_STUDENTS.search(words(text)) for text in said)
        or any(map(is_address, one.cells(Role.STUDENT)[:1]))
    )


def _shares_students(one: Found, tables: list[Found]) -> bool:
    own = set(map(match_key, one.cells(*STUDENT_ROLES)))
    return any(
        match_key(cell) in own
        for other in tables
        if other is not one
        for cell in other.cells(*STUDENT_ROLES)[:COMPARED_ROWS]
    )


def _is_helper(one: Found, topics: set[str]) -> bool:
    sheet, table = one
    if table.layout is Layout.STUDENTS:
        return bool(vocabulary.OF_STAFF.search(words(sheet.name)))
    may_hold_pairs = _names_students(one) or vocabulary.CHOOSING.search(words(sheet.name))
    if table.lacks_header and one.mentions(topics, first_column=1):
        return False
    return len(sheet.rows) <= SMALL and not may_hold_pairs


def _named(sheets: list[Sheet], name: str) -> Sheet:
    for sheet in sheets:
        if sheet.name.strip().casefold() == name.strip().casefold():
            return sheet
    raise Unreadable(note(NO_SUCH_SHEET, name=name, sheets=_names(sheets)).settled_by("sheet"))


def _which(sheets: list[Sheet]) -> Unreadable:
    return Unreadable(note(WHICH_SHEET, sheets=_names(sheets)).settled_by("sheet"))


def _names(sheets: list[Sheet]) -> str:
    return ", ".join(sheet.name for sheet in sheets)
