"""Reads the students, topics and pairs out of tables of each layout."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cache

from grants.sheets import answers, limits, rules, vocabulary
from grants.sheets.catalogue import Catalogue
from grants.sheets.checks import is_turned
from grants.sheets.cursor import Cursor
from grants.sheets.layout import rankings
from grants.sheets.model import Column, Layout, Pair, Role, Row, Rule, Student, Topic
from grants.sheets.notes import Unreadable, gettext_noop, note
from grants.sheets.roster import Roster

TWO_VALUES = gettext_noop("This pair is given twice, with another value in row %(row)s.")
TWO_RANKS = gettext_noop("This pair is given twice, with another rank in row %(row)s.")
TWO_ANSWERS = gettext_noop("This pair is given twice, with another “acceptable” in row %(row)s.")
REPEATED = gettext_noop("This pair repeats row %(row)s and was read once.")
CHOSEN_TWICE = gettext_noop("“%(title)s” was chosen twice. The better rank counts.")
NO_RANK = gettext_noop("The rank is missing.")
NO_VALUE = gettext_noop("The value is missing.")
TOO_MANY = gettext_noop("The file has more than %(limit)s pairs.")
Choices = Callable[[Row], list[tuple[int, Column, str]]]  # each with its rank and its place


@dataclass(slots=True)
class Entry:
    """A pair as the file gives it, before its rank is renumbered."""

    rank: Decimal | None
    value: Decimal | None
    acceptable: bool
    row: int
    column: str


class Contents:
    def __init__(self, complete: bool) -> None:
        self.complete = complete
        self.roster = Roster()
        self.catalogue = Catalogue()
        self.rules: list[Rule] = []
        self._entries: dict[tuple[Student, Topic], Entry] = {}
        self._is_nothing = cache(vocabulary.is_nothing)

    def read(self, cursor: Cursor) -> None:
        match cursor.table.layout:
            case Layout.TOPICS:
                for _ in cursor:
                    self.catalogue.of_row(cursor)
                self.catalogue.closed = True
            case Layout.STUDENTS:
                for _ in cursor:
                    self.roster.of_row(cursor)
            case Layout.RULES:
                self.rules = rules.read(cursor)
            case Layout.PAIRS:
                self._read_pairs(cursor)
            case Layout.CHOICES:
                self._read_choices(cursor)
            case Layout.MATRIX if is_turned(cursor.table):
                self._read_turned_matrix(cursor)
            case Layout.MATRIX:
                self._read_matrix(cursor)

    def pairs(self) -> list[Pair]:
        given: defaultdict[Student, set[Decimal]] = defaultdict(set)
        for (student, _), entry in self._entries.items():
            if entry.rank:
                given[student].add(entry.rank)
        ranks = {s: {r: n for n, r in enumerate(sorted(rs), 1)} for s, rs in given.items()}
        return [
            Pair(s.key, t.title, rank, e.value, e.acceptable, e.row, e.column)
            for (s, t), e in self._entries.items()
            for rank in [ranks[s][e.rank] if e.rank else None]
        ]

    def _read_pairs(self, cursor: Cursor) -> None:
        rank, value, acceptable = map(cursor.columns.get, (Role.RANK, Role.VALUE, Role.ACCEPTABLE))
        letter = cursor.columns[Role.TOPIC].letter
        for row in cursor:
            if not cursor.text(Role.TOPIC) and cursor.skips_totals():
                continue
            student, topic = self.roster.of_row(cursor), self.catalogue.of_row(cursor)
            entry = Entry(
                cursor.read(rank, cursor.parse_rank),
                cursor.value(value),
                cursor.read(acceptable, cursor.parse_yes_or_no) is not False,
                row.number,
                letter,
            )
            if self.complete and not entry.rank and not cursor.text(Role.RANK):
                cursor.problem(note(NO_RANK), rank)
            if self.complete and not entry.value and not cursor.text(Role.VALUE):
                cursor.problem(note(NO_VALUE), value)
            if student and topic:
                self._add(cursor, student, topic, entry)

    def _read_choices(self, cursor: Cursor) -> None:
        chosen = _ranking_in_a_cell if Role.RANKING in cursor.columns else _column_a_choice
        choices = chosen(cursor)
        for student in self._respondents(cursor):
            for rank, column, cell in choices(cursor.row):
                topic = not self._is_nothing(cell) and self.catalogue.named(cursor, column, cell)
                if topic and (student, topic) in self._entries:
                    cursor.remark(note(CHOSEN_TWICE, title=topic.title), column)
                elif topic:
                    entry = Entry(Decimal(rank), None, True, cursor.row.number, column.letter)
                    self._add(cursor, student, topic, entry)

    def _read_matrix(self, cursor: Cursor) -> None:
        columns = cursor.table.having(Role.MATRIX)
        headed = [vocabulary.grid_heading(column.heading) for column in columns]
        # Brackets hold the topics only where one question stands before them all.
        is_grid = len({question for question, _ in headed}) == 1
        topics = [
            (self.catalogue.named(cursor, column, title if is_grid else column.heading), column)
            for column, (_, title) in zip(columns, headed, strict=True)
        ]
        for student in self._respondents(cursor):
            found = [(t, e, c) for t, c in topics if t and (e := self._matrix_cell(cursor, c))]
            for topic, entry, column in sorted(found, key=lambda cell: cell[1].rank or 0):
                self._add(cursor, student, topic, entry, column)

    def _read_turned_matrix(self, cursor: Cursor) -> None:
        columns = cursor.table.having(Role.MATRIX)
        students = [(self.roster.identify(cursor, c, c.heading), c) for c in columns]
        for _ in cursor:
            if not cursor.skips_totals() and (topic := self.catalogue.of_row(cursor)):
                for student, column in students:
                    if student and (entry := self._matrix_cell(cursor, column)):
                        self._add(cursor, student, topic, entry, column)

    def _matrix_cell(self, cursor: Cursor, column: Column) -> Entry | None:
        if self._is_nothing(cursor.row.cell(column.index)):
            return None
        if cursor.table.cells == "ranks":
            rank, value = cursor.read(column, cursor.parse_rank), None
        else:
            rank, value = None, cursor.value(column)
        return Entry(rank, value, True, cursor.row.number, column.letter)

    def _respondents(self, cursor: Cursor) -> Iterator[Student]:
        """The student of each row that counts, with the cursor on that row."""
        listed = len(self.roster.students)
        rows = [
            (student, row)
            for row in cursor
            if not cursor.skips_totals() and (student := self.roster.of_row(cursor))
        ]
        if cursor.table.layout is Layout.CHOICES or Role.TIMESTAMP in cursor.columns:
            rows = answers.latest(cursor, rows)
            new = set(self.roster.students[listed:])
            self.roster.students[listed:] = [student for student, _ in rows if student in new]
        for student, cursor.row in rows:
            yield student

    def _add(
        self, cursor: Cursor, student: Student, topic: Topic, new: Entry, at: Column | None = None
    ) -> None:
        old = self._entries.setdefault((student, topic), new)
        if old is new:
            if len(self._entries) > limits.MAX_PAIRS:
                raise Unreadable(note(TOO_MANY, limit=limits.MAX_PAIRS))
        elif None not in (old.value, new.value) and old.value != new.value:
            cursor.problem(note(TWO_VALUES, row=old.row), at or cursor.columns[Role.VALUE])
        elif None not in (old.rank, new.rank) and old.rank != new.rank:
            cursor.problem(note(TWO_RANKS, row=old.row), at or cursor.columns[Role.RANK])
        elif old.acceptable != new.acceptable:
            cursor.problem(note(TWO_ANSWERS, row=old.row), cursor.columns[Role.ACCEPTABLE])
        else:
            old.rank = old.rank or new.rank
            old.value = new.value if old.value is None else old.value
            cursor.remark(note(REPEATED, row=old.row), at)


def _column_a_choice(cursor: Cursor) -> Choices:
    columns = cursor.table.having(Role.CHOICE)
    numbers = [vocabulary.position(column.heading) or 0 for column in columns]
    ranks = numbers if all(numbers) else range(1, len(columns) + 1)
    ranked = sorted(zip(ranks, columns, strict=True), key=lambda choice: choice[0])
    return lambda row: [(rank, column, row.cell(column.index)) for rank, column in ranked]


def _ranking_in_a_cell(cursor: Cursor) -> Choices:
    column = cursor.columns[Role.RANKING]
    body = [row for row in cursor.sheet.rows if row.number > cursor.header.number]
    mark = rankings.separator([row.cell(column.index) for row in body])
    return lambda row: [
        (rank, column, title)
        for rank, title in enumerate(rankings.split(row.cell(column.index), mark), 1)
    ]
