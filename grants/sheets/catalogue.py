"""The topics of a file, with what its rows say of their places and supervisors."""

from collections.abc import Callable, Hashable

from grants.sheets import limits, numbers, text
from grants.sheets.cursor import Cursor
from grants.sheets.groups import CONTRADICTION, Groups
from grants.sheets.model import TOPIC_DETAILS, Column, Role, Topic
from grants.sheets.notes import BadCell, Unreadable, gettext_noop, note
from grants.sheets.roster import RESPELLED

NO_TOPIC = gettext_noop("The topic is missing.")
UNKNOWN = gettext_noop("The topic “%(title)s” is unknown: the sheet of topics does not list it.")
NO_SUPERVISOR = gettext_noop("A cap needs a supervisor, and this row names none.")
TOO_MANY = gettext_noop("The file has more than %(limit)s topics.")

PARSERS: dict[Role, Callable[[str], str | int]] = {
    Role.PLACES: numbers.count,
    Role.SUPERVISOR: lambda cell: text.within(text.label(cell), limits.MAX_NAME),
    Role.SUPERVISOR_EMAIL: text.address,
    Role.SUPERVISOR_CAP: numbers.count,
    Role.DESCRIPTION: lambda cell: text.within(text.paragraphs(cell), limits.MAX_DESCRIPTION),
}
OF_SUPERVISOR = (Role.SUPERVISOR_EMAIL, Role.SUPERVISOR_CAP)


class Catalogue:
    def __init__(self) -> None:
        self.closed = False  # once a sheet has listed the topics, any other is a mistake
        self._by_key: dict[str, Topic] = {}
        self._by_cell: dict[str, Topic] = {}
        self._groups = Groups(Role.TOPIC_GROUPS)
        self._described: set[tuple[Topic, Hashable]] = set()
        # For a topic or a supervisor and a role: what was first said, and in which row.
        self._facts: dict[tuple[str, Role], tuple[str | int, int]] = {}

    def named(self, cursor: Cursor, column: Column, cell: str) -> Topic | None:
        """The topic of this title, added if new. None if it is bad, and now reported."""
        if known := self._by_cell.get(cell):
            return known
        title = text.label(cell)
        try:
            topic = self._by_key.get(text.match_key(title)) or self._add(cursor, column, title)
        except BadCell as error:
            cursor.problem(error.why, column)
            return None
        if topic.title != title:
            cursor.remark(note(RESPELLED, text=title, other=topic.title, row=topic.row), column)
        self._by_cell[cell] = topic
        return topic

    def of_row(self, cursor: Cursor) -> Topic | None:
        topic = self.named(cursor, cursor.columns[Role.TOPIC], cursor.text(Role.TOPIC))
        if topic and not cursor.columns.keys().isdisjoint(TOPIC_DETAILS):
            described = (topic, cursor.fingerprint(TOPIC_DETAILS))
            if described not in self._described:
                self._described.add(described)
                self._describe(cursor, topic)
        if topic and Role.TOPIC_GROUPS in cursor.columns:
            self._groups.read(cursor, topic, topic.title)
        return topic

    def topics(self) -> list[Topic]:
        """All topics. What any row says of a supervisor holds for each of their topics."""
        spellings: dict[str, str] = {}
        for topic in self._by_key.values():
            key = text.match_key(topic.supervisor)
            topic.supervisor = spellings.setdefault(key, topic.supervisor)
            for role in OF_SUPERVISOR:
                if fact := self._facts.get((key, role)):
                    setattr(topic, role.value, fact[0])
        return list(self._by_key.values())

    def _add(self, cursor: Cursor, column: Column, title: str) -> Topic:
        if not text.within(title, limits.MAX_TITLE):
            raise BadCell(note(NO_TOPIC))
        if self.closed:
            raise BadCell(note(UNKNOWN, title=title))
        if len(self._by_key) >= limits.MAX_TOPICS:
            raise Unreadable(note(TOO_MANY, limit=limits.MAX_TOPICS))
        topic = Topic(title, row=cursor.row.number, column=column.letter, sheet=cursor.sheet.name)
        self._by_key[text.match_key(title)] = topic
        return topic

    def _describe(self, cursor: Cursor, topic: Topic) -> None:
        for role in TOPIC_DETAILS:
            column = cursor.columns.get(role)
            said = cursor.read(column, PARSERS[role])
            if said is None:
                continue
            if role is Role.SUPERVISOR_EMAIL and not topic.supervisor:
                topic.supervisor = str(said)[: limits.MAX_NAME]
            owner = topic.supervisor if role in OF_SUPERVISOR else topic.title
            if not owner:
                cursor.problem(note(NO_SUPERVISOR), column)
                continue
            fact = (text.match_key(owner), role)
            first, row = self._facts.setdefault(fact, (said, cursor.row.number))
            if text.match_key(str(first)) != text.match_key(str(said)):
                cursor.problem(note(CONTRADICTION, row=row, other=first, owner=owner), column)
            setattr(topic, role.value, first)
