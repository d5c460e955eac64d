"""What saving a file would write, and what stands in its way."""

import hashlib
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from typing import Any, Generic, Literal, NamedTuple, Protocol, TypeVar, get_args

from django.utils.translation import gettext_noop

from grants.accounts.models import User
from grants.campaigns.access import is_chair
from grants.campaigns.models import Campaign, Supervisor, Topic
from grants.sheets import Note, Reading, Role
from grants.sheets.notes import Notes, note, shorten
from jury.scoring.recusal import sight_of
from students.funding.services import Stated
from students.models import Student

Kind = Literal["topics", "supervisors", "students", "rankings", "values", "groups", "rules"]
State = Literal["new", "changed", "unchanged"]
KINDS: tuple[Kind, ...] = get_args(Kind)
EXAMPLES = {"new": 5, "changed": 20, "unchanged": 0}
IDENTITY = (Role.STUDENT, Role.NAME, Role.EMAIL)
FOR_CHAIR = gettext_noop("Only the chair can change an application that a student has sent.")
RECUSED = gettext_noop(
    "You are recused from this student or topic. Ask the chair to make the change."
)

M = TypeVar("M", Topic, Supervisor, Student)


class Place(Protocol):
    @property
    def sheet(self) -> str: ...
    @property
    def row(self) -> int: ...


class Difference(NamedTuple):
    field: str  # a column's role
    before: object
    after: object


class PairChange(NamedTuple):
    student: Student
    topic: Topic
    rank: int
    value: Decimal | None
    old_value: Decimal | None  # as stored


class Reranking(NamedTuple):
    student: Student
    before: dict[int, int]  # by topic id
    after: dict[str, int]  # by title, since a new topic has no id yet


class Regrouping(NamedTuple):
    kind: str
    member: Topic | Student
    joins: set[str]  # by name, since a new group has no id yet
    leaves: set[str]


@dataclass
class Rows(Generic[M]):
    """The rows of one table to write, already holding their new contents."""

    new: list[M] = field(default_factory=list)
    changed: list[M] = field(default_factory=list)


class Plan:
    def __init__(
        self, actor: User, campaign: Campaign, reading: Reading, answers: Mapping[str, Any]
    ) -> None:
        self.actor, self.campaign, self.reading, self.answers = actor, campaign, reading, answers
        self.by_chair = is_chair(actor, campaign)
        self.sight = sight_of(actor, campaign)
        self.notes = Notes()

        self.topic_of: dict[str, Topic] = {}  # by the file's title
        self.student_of: dict[str, Student] = {}  # by the file's key
        self.own_titles: set[str] = set()  # that the file gives to the juror who sent it

        self.topics: Rows[Topic] = Rows()
        self.supervisors: Rows[Supervisor] = Rows()
        self.students: Rows[Student] = Rows()
        self.addresses: dict[str, Student | Supervisor] = {}  # that are new to their holder
        self.former_holders: list[User] = []  # of students whose address changes
        self.pairs: list[PairChange] = []
        self.removed: list[int] = []  # candidacies
        self.rerankings: list[Reranking] = []
        self.regroupings: list[Regrouping] = []
        self.rules: list[Stated] = []  # all of them, if any is to change

        self.counts: dict[Kind, Counter[State]] = {kind: Counter() for kind in KINDS}
        self.examples: dict[Kind, list[dict[str, Any]]] = {kind: [] for kind in KINDS}
        self._changes = hashlib.sha256()

    @property
    def problems(self) -> list[Note]:
        return [*self.reading.problems, *self.notes.problems]

    @property
    def digest(self) -> str:
        """Equal for two plans that make the same changes to the same things."""
        return self._changes.hexdigest()

    @property
    def overrides(self) -> bool:
        values = self.counts["values"]
        scored = self.campaign.scoring == Campaign.Scoring.CRITERIA
        return scored and values["new"] + values["changed"] > 0

    def tally(self, kind: Kind, state: State, subject: str, *differences: Difference) -> None:
        self.counts[kind][state] += 1
        if state != "unchanged":
            self._changes.update(repr((kind, state, subject, differences)).encode())
        if self.counts[kind][state] <= EXAMPLES[state]:
            shown = [{"field": f, "before": _text(b), "after": _text(a)} for f, b, a in differences]
            self.examples[kind].append({"state": state, "subject": subject, "differences": shown})

    def keep(
        self, kind: Kind, rows: Rows[M], row: M, differences: list[Difference], subject: str
    ) -> None:
        """Count a topic, supervisor or student, and list it for writing if need be."""
        if row.pk is None:
            rows.new.append(row)
            self.tally(kind, "new", subject, *differences)
        elif differences:
            rows.changed.append(row)
            self.tally(kind, "changed", subject, *differences)
        else:
            self.tally(kind, "unchanged", "")

    def guard(self, place: Place, student_id: int | None, topic_id: int | None) -> None:
        """Else a juror could delete values hidden from them, or see them by giving a topic away."""
        if self.sight.is_recused(student_id, topic_id):
            self.problem(note(RECUSED), place, *([Role.TOPIC] if topic_id else IDENTITY))
        elif student_id in self._for_chair:
            self.problem(note(FOR_CHAIR), place, *IDENTITY)

    @cached_property
    def _for_chair(self) -> set[int]:
        if self.by_chair or not self.campaign.chair_edits_applications:
            return set()
        return set(self.campaign.students.exclude(applied_at=None).values_list("pk", flat=True))

    def problem(self, problem: Note, place: Place, *columns: Role | str) -> None:
        self.notes.problem(self._placed(problem, place, columns))

    def remark(self, remark: Note, place: Place, *columns: Role | str) -> None:
        self.notes.remark(self._placed(remark, place, columns))

    def _placed(self, said: Note, place: Place, wanted: tuple[Role | str, ...]) -> Note:
        """At the first of these columns, given by role or by letter, that the sheet has."""
        columns = next(t.columns for t in self.reading.tables if t.sheet == place.sheet)
        found = (c for want in wanted for c in columns if want in (c.role, c.letter))
        said = replace(said, sheet=place.sheet, row=place.row)
        column = next(found, None)
        if column is None:
            return said
        return replace(said, column=column.letter, heading=shorten(column.heading))


def assign(row: object, attribute: str, role: Role, stated: object) -> list[Difference]:
    """Set what the file states. A blank cell changes nothing."""
    before = getattr(row, attribute)
    if stated in (None, "", before):
        return []
    setattr(row, attribute, stated)
    return [Difference(role.value, before, stated)]


def _text(said: object) -> str:
    text = "" if said is None else str(said)
    return text if len(text) <= 300 else text[:300] + "…"
