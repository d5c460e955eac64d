"""Walks the rows of a table and reads their cells, reporting each fault where it stands."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace
from decimal import Decimal
from functools import cache, cached_property
from typing import TypeVar

from grants.sheets import numbers, vocabulary
from grants.sheets.model import Column, Role, Row, Sheet, Table
from grants.sheets.notes import BadCell, Note, Notes, gettext_noop, note, shorten
from grants.sheets.text import column_letter, words

T = TypeVar("T")

OVERLONG_ROW = gettext_noop(
    "This row has more cells than the header. "
    "A cell that contains “%(delimiter)s” must stand in quotation marks."
)
REPEATED_HEADER = gettext_noop("This row repeats the header and was skipped.")
TOTALS = gettext_noop("This row of totals was skipped.")
ROUNDED = gettext_noop("%(text)s was rounded to four decimals: %(value)s.")


class Cursor:
    def __init__(self, sheet: Sheet, table: Table, notes: Notes) -> None:
        self.sheet, self.table, self.notes = sheet, table, notes
        self.columns = {column.role: column for column in table.columns}
        headers = (row for row in sheet.rows if row.number == table.header_row)
        self.header = next(headers) if table.header_row else sheet.blank_header()
        self.row = self.header
        self._indexes = cache(self._find_indexes)
        # A large table repeats the same few figures.
        self.parse_rank = cache(numbers.rank)
        self.parse_yes_or_no = cache(numbers.yes_or_no)
        self._parse_value = cache(self._exact_and_rounded)

    def __iter__(self) -> Iterator[Row]:
        width = len(self.header.cells)
        for row in self.sheet.rows:
            if row.number <= self.header.number:
                continue
            self.row = row
            if row.cells == self.header.cells:
                self.remark(note(REPEATED_HEADER))
            elif len(row.cells) <= width or self._fits(width):
                yield row

    def _fits(self, width: int) -> bool:
        beyond = [i for i in range(width, len(self.row.cells)) if self.row.cell(i)]
        if beyond:
            overlong = note(OVERLONG_ROW, delimiter=self.sheet.delimiter)
            self.notes.problem(overlong.at(self.row.number, column_letter(beyond[0])))
        return not beyond

    def skips_totals(self) -> bool:
        first = next(cell for cell in self.row.cells if cell.strip())
        is_total = bool(vocabulary.TOTAL.fullmatch(words(first)))
        if is_total:
            self.remark(note(TOTALS))
        return is_total

    def text(self, role: Role) -> str:
        column = self.columns.get(role)
        return self.row.cell(column.index) if column else ""

    def fingerprint(self, roles: tuple[Role, ...]) -> Hashable:
        """Equal for two rows of this table that have the same text in these columns."""
        return self, *map(self.row.cell, self._indexes(roles))

    def _find_indexes(self, roles: tuple[Role, ...]) -> list[int]:
        return [self.columns[role].index for role in roles if role in self.columns]

    def read(self, column: Column | None, parse: Callable[[str], T]) -> T | None:
        """The parsed cell. None if it is blank, or bad and now reported."""
        if column is None or not (cell := self.row.cell(column.index)):
            return None
        try:
            return parse(cell)
        except BadCell as error:
            self.problem(error.why, column)
            return None

    def value(self, column: Column | None) -> Decimal | None:
        parsed = self.read(column, self._parse_value)
        if parsed is None:
            return None
        exact, value = parsed
        if exact != value:
            self.remark(note(ROUNDED, text=str(exact), value=str(value)), column)
        return value

    def _exact_and_rounded(self, cell: str) -> tuple[Decimal, Decimal]:
        exact = numbers.value(cell, self._decimal_marks)
        return exact, numbers.rounded(exact)

    @cached_property
    def _decimal_marks(self) -> set[str]:
        columns = self.table.having(Role.VALUE) or self.table.having(Role.MATRIX)
        cells = (row.cell(column.index) for row in self.sheet.rows for column in columns)
        return numbers.decimal_marks(cells, self.sheet.delimiter)

    def problem(self, problem: Note, column: Column | None = None) -> None:
        self.notes.problem(self._placed(problem, column))

    def remark(self, remark: Note, column: Column | None = None) -> None:
        self.notes.remark(self._placed(remark, column))

    def _placed(self, said: Note, column: Column | None) -> Note:
        letter, heading = (column.letter, shorten(column.heading)) if column else ("", "")
        return replace(
            said, sheet=self.sheet.name, row=self.row.number, column=letter, heading=heading
        )
