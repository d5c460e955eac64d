"""Rows that are read as two students, and may be one."""

from dataclasses import replace
from typing import Protocol

from grants.names import likeness
from grants.sheets.model import Reading, Student
from grants.sheets.notes import Notes, gettext_noop, note

LIKELY = gettext_noop(
    "“%(text)s” may be the same person as “%(other)s” in row %(row)s. "
    "They are read as two students, and each can get a grant."
)


class Person(Protocol):
    @property
    def name(self) -> str: ...
    @property
    def reference(self) -> str: ...
    @property
    def email(self) -> str: ...


def described(person: Person) -> str:
    """Enough to tell them from their double."""
    first, *others = filter(None, (person.name, person.reference, person.email))
    return f"{first} ({others[0]})" if others else first


def remark_on(reading: Reading, notes: Notes) -> None:
    seen: dict[tuple[str, str], Student] = {}
    for student in reading.students:
        keys = sorted(likeness(student.name, student.reference))
        earlier = [other for key in keys if (other := seen.setdefault(key, student)) is not student]
        if earlier:
            said = note(
                LIKELY, text=described(student), other=described(earlier[0]), row=earlier[0].row
            )
            notes.remark(replace(said, row=student.row, sheet=student.sheet))
