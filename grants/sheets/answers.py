"""In the answers to a form, a student's later answer replaces the earlier."""

from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from functools import cache
from itertools import product

from grants.sheets.cursor import Cursor
from grants.sheets.model import Role, Row, Student
from grants.sheets.notes import gettext_noop, note

ANSWERED_AGAIN = gettext_noop(
    "%(student)s answered more than once. The later answer, in row %(row)s, counts."
)
DATES = ("%Y-%m-%d", "%Y/%m/%d", "%m/%d/%Y", "%d/%m/%Y", "%m/%d/%y", "%d/%m/%y", "%d.%m.%Y")
TIMES = ("%H:%M:%S", "%H:%M:%S.%f", "%H:%M", "%I:%M:%S %p", "%I:%M %p")


def latest(cursor: Cursor, answers: list[tuple[Student, Row]]) -> list[tuple[Student, Row]]:
    """The answers that count, in the order of the file."""
    if len(dict(answers)) == len(answers):
        return answers
    clocks = _clocks(cursor, [row for _, row in answers])
    counted: dict[Student, Row] = {}
    for student, row in answers:
        held = counted.get(student)
        # Forms append, so the lower row is the later unless every reading of the dates denies it.
        if not (held and clocks and all(clock(row) < clock(held) for clock in clocks)):
            counted[student] = row
    for student, cursor.row in answers:
        if counted[student] is not cursor.row:
            cursor.remark(note(ANSWERED_AGAIN, student=student.key, row=counted[student].number))
    return [(student, row) for student, row in answers if counted[student] is row]


def _clocks(cursor: Cursor, rows: list[Row]) -> list[Callable[[Row], datetime]]:
    """Each way of reading the timestamps that fits them all: 5/2 may be May or February."""
    column = cursor.columns.get(Role.TIMESTAMP)
    if column is None:
        return []
    clocks = []
    for date, time in product(DATES, TIMES):
        clock = _clock(column.index, f"{date} {time}")
        with suppress(ValueError):
            for row in rows:
                clock(row)
            clocks.append(clock)
    return clocks


def _clock(index: int, form: str) -> Callable[[Row], datetime]:
    @cache
    def parse(stamp: str) -> datetime:
        # One form has one time zone, and its times are only compared with each other.
        return datetime.strptime(stamp.partition(" GMT")[0], form)  # noqa: DTZ007

    return lambda row: parse(row.cell(index))
