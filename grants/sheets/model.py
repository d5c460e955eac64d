"""What goes into the reader and what comes out. Empty text and None mean "not stated"."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum
from typing import Literal, NamedTuple

from grants.sheets.notes import Note

Cells = Literal["ranks", "values", "topics"]
RuleKind = Literal["fund", "limit"]
Names = tuple[str, ...]


class Layout(StrEnum):
    PAIRS = "pairs"  # a row a pair
    CHOICES = "choices"  # a row a student, a column a choice
    MATRIX = "matrix"  # students by topics, either way round
    STUDENTS = "students"
    TOPICS = "topics"
    RULES = "rules"  # funds and limits


class Role(StrEnum):
    """What a column holds."""

    STUDENT = "student"
    EMAIL = "email"
    NAME = "name"
    FIRST_NAME = "first_name"
    TOPIC = "topic"
    RANK = "rank"
    VALUE = "value"
    ACCEPTABLE = "acceptable"
    PLACES = "places"
    SUPERVISOR = "supervisor"
    SUPERVISOR_EMAIL = "supervisor_email"
    SUPERVISOR_CAP = "supervisor_cap"
    DESCRIPTION = "description"
    TIMESTAMP = "timestamp"
    CHOICE = "choice"
    MATRIX = "matrix"
    IGNORED = "ignored"
    TOPIC_GROUPS = "topic_groups"
    STUDENT_GROUPS = "student_groups"
    RULE = "rule"
    RULE_NAME = "rule_name"
    GRANTS = "grants"
    FUNDS = "funds"
    RANKING = "ranking"  # all of a student's choices in one cell


STUDENT_ROLES = frozenset({Role.STUDENT, Role.EMAIL, Role.NAME})
TOPIC_DETAILS = (
    Role.PLACES,
    Role.SUPERVISOR,
    Role.SUPERVISOR_EMAIL,
    Role.SUPERVISOR_CAP,
    Role.DESCRIPTION,
)


@dataclass(frozen=True)
class Options:
    """The user's answers where a file is ambiguous, and their corrections."""

    cells: Cells | None = None  # what a matrix holds; "topics" makes its columns choices
    sheet: str | None = None
    encoding: str | None = None
    header_row: int | None = None  # 0 where there is none
    columns: Mapping[str, Role] = field(default_factory=dict)  # by letter
    complete: bool = False  # demand pairs, each with a rank and a value
    rules: bool = False  # demand a table of rules, and read nothing else
    topics: Collection[str] = ()  # titles known already, which show what a column holds


@dataclass(slots=True, eq=False)
class Student:
    reference: str = ""
    name: str = ""
    email: str = ""
    row: int = 0
    sheet: str = ""
    groups: Names | None = None

    @property
    def key(self) -> str:
        return self.email or self.reference or self.name


@dataclass(slots=True, eq=False)
class Topic:
    title: str
    places: int | None = None
    supervisor: str = ""
    supervisor_email: str = ""
    supervisor_cap: int | None = None
    description: str = ""
    row: int = 0
    column: str = ""
    sheet: str = ""
    groups: Names | None = None


@dataclass(frozen=True)
class Rule:
    """A fund or a limit. No names mean "all", and several mean "any of these"."""

    kind: RuleKind
    name: str
    grants: int
    topics: Names = ()  # groups
    students: Names = ()  # groups
    funds: Names = ()  # that a limit counts
    row: int = 0
    sheet: str = ""


class Pair(NamedTuple):
    student: str  # a student's key
    topic: str  # a topic's title
    rank: int | None  # 1, 2, … for each student, without gaps
    value: Decimal | None
    acceptable: bool
    row: int
    column: str  # where the topic, or the matrix's cell, stands


@dataclass(frozen=True)
class Column:
    index: int
    letter: str
    heading: str
    role: Role
    example: str
    could_be: tuple[Role, ...] = ()  # where the user must say which


@dataclass(frozen=True)
class Table:
    """How one sheet was understood."""

    sheet: str
    layout: Layout
    header_row: int
    columns: list[Column]
    cells: Cells | None = None
    questions: tuple[Note, ...] = ()  # until they are answered, the table is not read

    def having(self, role: Role) -> list[Column]:
        return [column for column in self.columns if column.role is role]

    @property
    def roles(self) -> set[Role]:
        return {column.role for column in self.columns}

    @property
    def lacks_header(self) -> bool:
        """Whether what was taken for the header looks like data."""
        return any(question.option == "header_row" for question in self.questions)

    @property
    def holds_pairs(self) -> bool:
        return self.layout not in (Layout.STUDENTS, Layout.TOPICS, Layout.RULES)


@dataclass
class Reading:
    """What a file holds. With any problem, the students, topics and pairs may be incomplete."""

    students: list[Student] = field(default_factory=list)
    topics: list[Topic] = field(default_factory=list)
    pairs: list[Pair] = field(default_factory=list)
    problems: list[Note] = field(default_factory=list)
    remarks: list[Note] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)  # one for each sheet that was read
    sheets: list[str] = field(default_factory=list)  # all of a workbook's filled sheets
    encoding: str = ""  # of a text file
    rules: list[Rule] = field(default_factory=list)

    @property
    def topic_groups(self) -> list[str]:
        return list(dict.fromkeys(name for topic in self.topics for name in topic.groups or ()))

    @property
    def student_groups(self) -> list[str]:
        return list(dict.fromkeys(name for one in self.students for name in one.groups or ()))


class Row(NamedTuple):
    number: int
    cells: list[str]

    def cell(self, index: int) -> str:
        return self.cells[index].strip() if index < len(self.cells) else ""


@dataclass(frozen=True)
class Sheet:
    """The filled rows of a text file or of one sheet of a workbook."""

    rows: list[Row]
    name: str = ""
    hidden: bool = False
    delimiter: str = ""  # of a text file

    def blank_header(self) -> Row:
        return Row(0, [""] * max(len(row.cells) for row in self.rows))
