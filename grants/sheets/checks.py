"""Whether a table has the columns that its layout needs, and which ones go unread."""

from collections.abc import Iterator
from dataclasses import replace

from grants.sheets import rules
from grants.sheets.layout import REPEATABLE
from grants.sheets.model import STUDENT_ROLES, TOPIC_DETAILS, Layout, Options, Role, Table
from grants.sheets.notes import Note, gettext_noop, note, shorten

_STUDENT = {*STUDENT_ROLES, Role.FIRST_NAME, Role.STUDENT_GROUPS}
_TOPIC = {Role.TOPIC, *TOPIC_DETAILS, Role.TOPIC_GROUPS}
READ_ROLES = {
    Layout.PAIRS: {*_STUDENT, *_TOPIC, Role.RANK, Role.VALUE, Role.ACCEPTABLE},
    Layout.CHOICES: {*_STUDENT, Role.CHOICE, Role.RANKING, Role.TIMESTAMP},
    Layout.MATRIX: {*_STUDENT, Role.MATRIX, Role.TIMESTAMP},
    Layout.STUDENTS: _STUDENT,
    Layout.TOPICS: _TOPIC,
    Layout.RULES: set(rules.ROLES),
}

NO_STUDENT = gettext_noop("The column “student” is missing: an id, a name or an e-mail address.")
NO_TOPIC = gettext_noop("The column “topic” is missing.")
NO_RANK = gettext_noop("The column “rank” is missing.")
NO_VALUE = gettext_noop("The column “value” is missing.")
NO_RANK_OR_VALUE = gettext_noop("The column “rank” or “value” is missing.")
NO_COLUMN = gettext_noop("The column “%(name)s” is missing.")
NO_HEADINGS = gettext_noop(
    "No heading of this row is known. If the file has no header, it can be read without one."
)
WHICH_CELLS = gettext_noop("Say whether the cells of this matrix are ranks or values.")
SAME_ROLE = gettext_noop("Column %(other)s seems to hold the same thing. Say which one to read.")


def is_turned(table: Table) -> bool:
    """Whether this is a matrix with a row a topic and a column a student."""
    roles = table.roles
    return table.layout is Layout.MATRIX and Role.TOPIC in roles and not roles & STUDENT_ROLES


def faults(table: Table, options: Options) -> list[Note]:
    """Why the table cannot be read as it is mapped."""
    if table.questions:
        return list(table.questions)
    found = [note(m).at(table.header_row).settled_by("columns") for m in _missing(table, options)]
    if found and table.header_row and table.roles == {Role.IGNORED}:
        found.insert(0, note(NO_HEADINGS).at(table.header_row).settled_by("header_row"))
    if table.layout is Layout.RULES:
        lacking = (name for role, name in rules.NEEDED.items() if role not in table.roles)
        found += [
            note(NO_COLUMN, name=n).at(table.header_row).settled_by("columns") for n in lacking
        ]
    first: dict[Role, str] = {}
    for column in table.columns:
        other = first.setdefault(column.role, column.letter)
        if other != column.letter and column.role in _read_roles(table).difference(REPEATABLE):
            twice = note(SAME_ROLE, other=other).at(table.header_row, column.letter)
            found.append(replace(twice, heading=shorten(column.heading), option="columns"))
    if table.layout is Layout.MATRIX and not table.cells:
        found.append(note(WHICH_CELLS).settled_by("cells"))
    return [replace(fault, sheet=table.sheet, row=fault.row or None) for fault in found]


def unread(table: Table) -> Iterator[Note]:
    if table.lacks_header:
        return
    read = _read_roles(table) | {Role.TIMESTAMP}
    for column in table.columns:
        if column.role not in read and column.example:
            remark = note(gettext_noop("This column was not read."))
            yield replace(
                remark, column=column.letter, heading=shorten(column.heading), sheet=table.sheet
            )


def _read_roles(table: Table) -> set[Role]:
    return {*_TOPIC, Role.MATRIX} if is_turned(table) else READ_ROLES[table.layout]


def _missing(table: Table, options: Options) -> Iterator[str]:
    roles = table.roles
    if table.holds_pairs and not roles & STUDENT_ROLES and not is_turned(table):
        yield NO_STUDENT
    if table.layout is Layout.PAIRS and Role.TOPIC not in roles:
        yield NO_TOPIC
    ranks = Role.RANK in roles or table.layout is Layout.CHOICES or table.cells == "ranks"
    values = (Role.VALUE in roles and table.layout is Layout.PAIRS) or table.cells == "values"
    if options.complete and table.holds_pairs:
        if not ranks:
            yield NO_RANK
        if not values:
            yield NO_VALUE
    elif table.layout is Layout.PAIRS and not ranks and not values:
        yield NO_RANK_OR_VALUE
