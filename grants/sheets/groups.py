"""The groups that a file puts its topics and students into."""

import re
from collections.abc import Iterable
from functools import cache

from grants.sheets import limits, text
from grants.sheets.cursor import Cursor
from grants.sheets.model import Names, Role, Student, Topic
from grants.sheets.notes import BadCell, Unreadable, gettext_noop, note

SEPARATOR = re.compile("[;\r\n]")
NONE = re.compile("[-–—]+|none|aucune?|n/a", re.IGNORECASE)  # but "NA" may be North America
CONTRADICTION = gettext_noop("Row %(row)s says “%(other)s” for “%(owner)s”, and this row differs.")
TOO_MANY = gettext_noop("The file has more than %(limit)s groups.")
TOO_MANY_NAMES = gettext_noop("This cell has more than %(limit)s names.")


def names(cell: str) -> Names:
    """The names in a cell such as "Coast; Forest", each once."""
    found: dict[str, str] = {}
    for name in filter(None, map(text.label, SEPARATOR.split(cell))):
        found.setdefault(text.match_key(name), text.within(name, limits.MAX_RULE_NAME))
        if len(found) > limits.MAX_RULES:
            raise BadCell(note(TOO_MANY_NAMES, limit=limits.MAX_RULES))
    return tuple(found.values())


def joined(groups: Iterable[str]) -> str:
    """As `Groups` reads it again, even where a group is called "None"."""
    cell = "; ".join(groups)
    return f"{cell};" if NONE.fullmatch(cell) else cell


class Groups:
    """Of the topics, or of the students. Each group keeps its first spelling."""

    def __init__(self, role: Role) -> None:
        self.role = role
        self._spellings: dict[str, str] = {}
        self._stated_in: dict[Student | Topic, int] = {}
        self._parse = cache(self._respelled)

    def read(self, cursor: Cursor, member: Student | Topic, owner: str) -> None:
        column = cursor.columns.get(self.role)
        said = cursor.read(column, self._parse)
        if said is None:
            return
        row = self._stated_in.setdefault(member, cursor.row.number)
        if member.groups is None:
            member.groups = said
        elif set(said) != set(member.groups):
            other = joined(member.groups) or "-"
            cursor.problem(note(CONTRADICTION, row=row, other=other, owner=owner), column)

    def _respelled(self, cell: str) -> Names:
        if NONE.fullmatch(cell):
            return ()
        said = tuple(self._spellings.setdefault(text.match_key(n), n) for n in names(cell))
        if len(self._spellings) > limits.MAX_GROUPS:
            raise Unreadable(note(TOO_MANY, limit=limits.MAX_GROUPS))
        return said
