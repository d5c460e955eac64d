"""What is believed of a table's columns so far, and what must be asked."""

from typing import NamedTuple

from grants.sheets.layout.sample import Sample
from grants.sheets.model import Options, Role
from grants.sheets.notes import Note
from grants.sheets.text import column_letter


class Doubt(NamedTuple):
    why: Note
    roles: tuple[Role, ...]  # the possible answers


class Guess:
    def __init__(self, sample: Sample, options: Options) -> None:
        self.sample, self.options = sample, options
        self.told = {
            i: role for i in sample.cells if (role := options.columns.get(column_letter(i)))
        }
        self.roles: dict[int, Role] = {}
        self.doubts: dict[int, Doubt] = {}
        self.unknown: list[int] = []  # the columns whose heading says nothing
        self.names_students = False  # a heading says "student", and not merely "id"
        self.numbers_are_topics = False  # in columns that could have been a matrix

    def has(self, *roles: Role) -> bool:
        return any(role in roles for role in self.roles.values())

    def having(self, *roles: Role) -> list[int]:
        return sorted(index for index, role in self.roles.items() if role in roles)

    def spare(self) -> list[int]:
        """The filled columns that would go unread, though the user has not said so."""
        return [
            index
            for index, cells in self.sample.cells.items()
            if cells and index not in self.told
            if self.roles.get(index, Role.IGNORED) is Role.IGNORED
        ]

    def take(self, role: Role, *indexes: int) -> None:
        self.roles |= dict.fromkeys(indexes, role)

    def ask(self, index: int, why: Note, *roles: Role) -> None:
        """The column counts as the first of these roles, only to lay out the rest of the table."""
        self.roles[index] = roles[0]
        self.doubts[index] = Doubt(why, (*roles, Role.IGNORED))
