"""Finds a sheet's header, and works out what each column holds."""

from dataclasses import replace
from itertools import islice

from grants.sheets import limits, numbers, rules, vocabulary
from grants.sheets.model import (
    STUDENT_ROLES,
    TOPIC_DETAILS,
    Cells,
    Column,
    Layout,
    Options,
    Role,
    Row,
    Sheet,
    Table,
)
from grants.sheets.notes import Unreadable, gettext_noop, note, shorten
from grants.sheets.text import column_letter, is_address, line, words
from grants.sheets.vocabulary import VAGUE, Meaning

SAMPLE = 50
REPEATABLE = (Role.CHOICE, Role.MATRIX, Role.IGNORED)
Meanings = dict[int, Meaning]
Samples = dict[int, list[str]]


def understand(sheet: Sheet, options: Options) -> Table:
    header = _header(sheet, options.header_row)
    body = [row for row in sheet.rows if row.number > header.number]
    headings = [line(cell) for cell in header.cells]
    samples = _samples(headings, body)
    if rules.is_table(headings, samples) or Role.RULE in options.columns.values():
        roles = rules.roles(headings, samples)
    else:
        roles = _guess(headings, samples, options)
    chosen = {i: role for i in samples if (role := options.columns.get(column_letter(i)))}
    taken = set(chosen.values()).difference(REPEATABLE)
    roles = {i: role for i, role in roles.items() if role not in taken} | chosen
    columns = [
        Column(i, column_letter(i), headings[i], roles.get(i, Role.IGNORED), shorten(first))
        for i, cells in samples.items()
        for first in [cells[0] if cells else ""]
    ]
    table = Table(sheet.name, _layout(set(roles.values())), header.number, columns)
    if table.layout is Layout.MATRIX:
        return replace(table, cells=options.cells or _evident_cells(table, samples))
    return table


def _header(sheet: Sheet, chosen: int | None) -> Row:
    if chosen is not None:
        for row in sheet.rows:
            if row.number == chosen:
                return row
        message = gettext_noop("This row is empty, so it cannot be the header.")
        raise Unreadable(note(message).at(chosen).settled_by("header_row"))
    top = sheet.rows[: limits.HEADER_ROWS]
    filled = [sum(1 for cell in row.cells if cell.strip()) for row in top]
    for row, count in zip(top, filled, strict=True):
        known = [m.role for cell in row.cells[:SAMPLE] if (m := vocabulary.meaning(line(cell)))]
        if len(known) >= 2 and {*known} - {Role.CHOICE} and not any(map(is_address, row.cells)):
            return row
        if len({rules.role_of(cell) for cell in row.cells[:SAMPLE]} - {None}) >= 3:
            return row
        if count == 1 == max(filled) and known:
            return row
    # No known headings, as in a matrix: titles are narrower than the header, bar its corner.
    for row, count in zip(top, filled, strict=True):
        if count + (not row.cell(0)) >= max(2, max(filled) - 1):
            return row
    return top[0]


def _samples(headings: list[str], body: list[Row]) -> Samples:
    """The first filled cells of each column that has a heading or holds something."""
    samples: Samples = {index: [] for index in range(len(headings))}
    for row in islice(body, 100 * SAMPLE):
        for index, cell in enumerate(row.cells[: len(headings)]):
            if cell and len(samples[index]) < SAMPLE and not cell.isspace():
                samples[index].append(cell.strip())
    return {index: cells for index, cells in samples.items() if cells or headings[index]}


def _guess(headings: list[str], samples: Samples, options: Options) -> dict[int, Role]:
    meanings = {i: m for i in samples if (m := vocabulary.meaning(headings[i]))}
    _drop_false_friends(meanings, samples)
    roles = _surest(meanings)
    found = set(roles.values())
    if found & {Role.RANK, Role.VALUE, Role.CHOICE, Role.MATRIX}:
        return roles
    named_students = any(m.role is Role.STUDENT and m.doubt < VAGUE for m in meanings.values())
    if Role.TOPIC in found and not named_students:
        if found.intersection(TOPIC_DETAILS) or not found & {Role.EMAIL, Role.NAME}:
            roles = _as_topics(roles)
    elif Role.TOPIC in found:
        return roles
    unknown = {i: cells for i, cells in samples.items() if i not in meanings}
    return roles | _matrix(headings, unknown, set(roles.values()), options)


def _drop_false_friends(meanings: Meanings, samples: Samples) -> None:
    from_form = any(m.role is Role.TIMESTAMP for m in meanings.values())
    for index, (role, doubt) in list(meanings.items()):
        # A form's "ID" counts answers, not students, and an English "Note" holds no number.
        counts_answers = role is Role.STUDENT and from_form
        is_prose = role in (Role.RANK, Role.VALUE) and not any(map(_is_figure, samples[index]))
        if doubt == VAGUE and (counts_answers or is_prose):
            meanings[index] = Meaning(Role.IGNORED)


def _surest(meanings: Meanings) -> dict[int, Role]:
    """Each role goes to its surest heading. Equals all keep it, and the user is asked."""
    least = {m.role: m.doubt for m in sorted(meanings.values(), reverse=True)}
    roles = {i: m.role for i, m in meanings.items() if m.doubt == least[m.role]}
    if Role.NAME not in least:  # beside "Student number", "Student" is the name
        roles |= {
            i: Role.NAME for i, m in meanings.items() if i not in roles and m == (Role.STUDENT, 1)
        }
    return roles


def _as_topics(roles: dict[int, Role]) -> dict[int, Role]:
    """In a list of topics, an id is the topic's and an address is the supervisor's."""
    return {
        index: Role.SUPERVISOR_EMAIL if role is Role.EMAIL else role
        for index, role in roles.items()
        if role not in (Role.STUDENT, Role.NAME, Role.FIRST_NAME)
    }


def _matrix(
    headings: list[str], unknown: Samples, found: set[Role], options: Options
) -> dict[int, Role]:
    """The columns that make a matrix of this sheet, if it is one."""
    roles = {}
    if unknown and not found & {*STUDENT_ROLES, Role.TOPIC}:
        corner = _corner(headings, unknown)
        turned = vocabulary.TOPICS_BY_STUDENTS.fullmatch(words(headings[corner]))
        roles[corner] = Role.TOPIC if turned or any(map(is_address, headings)) else Role.STUDENT
    candidates = {
        index: cells
        for index, cells in unknown.items()
        if index not in roles and headings[index]
        if not vocabulary.NEVER_A_TOPIC.fullmatch(words(headings[index]))
        if len(cells) < 2 or any(_is_figure(c) or vocabulary.is_nothing(c) for c in cells)
    }
    with_figures = sum(any(map(_is_figure, cells)) for cells in candidates.values())
    # One column of figures beside a list of students is more likely a year or a telephone.
    enough = 1 if options.cells or roles else 2
    if with_figures < enough or (found.intersection(TOPIC_DETAILS) and not options.cells):
        return {}
    return roles | dict.fromkeys(candidates, Role.MATRIX)


def _corner(headings: list[str], unknown: Samples) -> int:
    """The column that names the rows of a matrix: the first, unless another evidently does."""
    for index, cells in unknown.items():
        says_so = not headings[index] or vocabulary.CORNER.fullmatch(words(headings[index]))
        if cells and (all(map(is_address, cells)) or (says_so and not any(map(_is_figure, cells)))):
            return index
    return min(unknown)


def _is_figure(cell: str) -> bool:
    return numbers.number(cell) is not None or numbers.worded_rank(cell) is not None


def _layout(roles: set[Role]) -> Layout:
    if roles & {Role.RULE, Role.GRANTS}:
        return Layout.RULES
    if Role.TOPIC in roles and roles & {Role.RANK, Role.VALUE}:
        return Layout.PAIRS
    if Role.CHOICE in roles:
        return Layout.CHOICES
    if Role.MATRIX in roles:
        return Layout.MATRIX
    has_students = bool(roles & STUDENT_ROLES)
    if roles & {Role.RANK, Role.VALUE} or has_students == (Role.TOPIC in roles):
        return Layout.PAIRS
    return Layout.STUDENTS if has_students else Layout.TOPICS


def _evident_cells(table: Table, samples: Samples) -> Cells | None:
    """What a matrix holds, where it shows. Whole numbers and halves can be either."""
    columns = table.having(Role.MATRIX)
    cells = {cell for column in columns for cell in samples[column.index]}
    figures = {cell: numbers.number(cell) for cell in cells}
    if any(figure is None and numbers.worded_rank(cell) for cell, figure in figures.items()):
        return "ranks"
    if any(figure and figure.as_integer_ratio()[1] > 2 for figure in figures.values()):
        return "values"
    question, _ = vocabulary.grid_heading(columns[0].heading)
    return "ranks" if vocabulary.RANKING.search(words(question)) else None
