"""Finds the row of a sheet's headings, and notices where there is none."""

from grants.sheets import limits, rules, vocabulary
from grants.sheets.layout.sample import CELLS, Sample, is_figure, most, shape
from grants.sheets.model import STUDENT_ROLES, Role, Row, Sheet
from grants.sheets.notes import Note, Unreadable, gettext_noop, note
from grants.sheets.text import is_address, line, match_key, words

EMPTY_ROW = gettext_noop("This row is empty, so it cannot be the header.")
NO_HEADER = gettext_noop(
    "The file seems to have no header: this row looks like the ones below it. "
    "Read the file without a header, or say that this row is one."
)


def find(sheet: Sheet, chosen: int | None) -> Row:
    """Row 0 is the blank header of a sheet that has none."""
    if chosen == 0:
        return sheet.blank_header()
    if chosen is not None:
        for row in sheet.rows:
            if row.number == chosen:
                return row
        raise Unreadable(note(EMPTY_ROW).at(chosen).settled_by("header_row"))
    top = sheet.rows[: limits.HEADER_ROWS]
    filled = [sum(1 for cell in row.cells if cell.strip()) for row in top]
    for row, count in zip(top, filled, strict=True):
        if _is_headings(row) or (count == 1 == max(filled) and _known(row)):
            return row
    # No known headings, as in a matrix: titles are narrower than the header, bar its corner.
    for row, count in zip(top, filled, strict=True):
        if count + (not row.cell(0)) >= max(2, max(filled) - 1):
            return row
    return top[0]


def _known(row: Row) -> list[Role]:
    return [m.role for cell in row.cells[:CELLS] if (m := vocabulary.meaning(line(cell)))]


def _is_headings(row: Row) -> bool:
    known = _known(row)
    if len(known) >= 2 and {*known} - {Role.CHOICE} and not any(map(is_address, row.cells)):
        return True
    # One heading may span all the choices: "Name, Preferences", and then blanks.
    spans = len(known) == 1 and vocabulary.ORDERING.fullmatch(words(row.cell(1)))
    return bool(spans and known[0] in STUDENT_ROLES) or _heads_rules(row)


def _heads_rules(row: Row) -> bool:
    return len({rules.role_of(cell) for cell in row.cells[:CELLS]} - {None}) >= 3


def doubt(header: Row, sample: Sample) -> Note | None:
    if _is_data(header, sample):
        return note(NO_HEADER).at(header.number).settled_by("header_row")
    return None


def _is_data(header: Row, sample: Sample) -> bool:
    if not sample.cells:
        return False
    first, *others = sample.cells
    corner = sample.headings[first]
    if not corner or _known(header) or vocabulary.CORNER.fullmatch(words(corner)):
        return False
    headed = {i: sample.headings[i] for i in others if not sample.is_nothing(sample.headings[i])}
    if any(sample.holds_figures(i) and not is_figure(said) for i, said in headed.items()):
        return False
    alike = most(shape(cell) == shape(corner) for cell in sample.stated(first) or [corner])
    if alike and shape(corner) != "text":
        return True
    below = sample.keys(*sample.cells)
    titles = [said for said in (corner, *headed.values()) if not is_figure(said)]
    if any(match_key(said) in below or sample.is_topic(said) for said in titles):
        return True
    # Numbers head a matrix's columns too, but then its corner is unlike the ids below it.
    return alike and any(map(is_figure, headed.values()))
