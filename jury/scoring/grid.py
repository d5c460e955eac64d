"""The grid of values, as one person may see it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from django.db.models import Count, Q, QuerySet

from grants.campaigns.models import Campaign, Topic
from grants.site.templatetags import decimals_for
from jury.scoring.disagreements import wide_gap
from jury.scoring.means import Scoresheet
from jury.scoring.recusal import Sight
from jury.scoring.search import students_like, topics_like
from jury.scoring.values import by_criteria, unvalued_pairs
from students.models import Candidacy, Student
from students.selection.selectors import not_put_out

MOST_ROWS, MOST_COLUMNS, MOST_CELLS = 60, 30, 1500
SHADES = 5


@dataclass
class Cell:
    """A pair. A hidden one holds nothing that a page could give away."""

    id: int
    student: Student
    topic: Topic
    rank: int
    hidden: bool = True
    veiled: bool = False  # hidden only until the reader has scored it
    ineligible: bool = False
    out: bool = False
    value: Decimal | None = None
    overridden: bool = False
    disputed: bool = False
    shade: int | None = None
    decimals: int | None = None  # enough to tell it from the others on show


@dataclass
class Grid:
    rows: list[tuple[Student, Sequence[Cell | None]]]
    topics: list[Topic]  # none where each row lists the student's own topics
    lowest: Decimal | None
    highest: Decimal | None


def find_pairs(campaign: Campaign, sight: Sight, text: str, show: str) -> QuerySet[Candidacy]:
    """A hidden pair passes no filter on values, since that would tell of its value."""
    pairs = Candidacy.objects.filter(topic__in=campaign.topics.approved())
    if show == "unvalued":
        pairs = unvalued_pairs(campaign, sight)
    elif show == "overridden":
        pairs = pairs.exclude(sight.hidden()).exclude(value=None)
    elif show == "ineligible":
        ruled_out = Q(eligible=False) | Q(student__in=campaign.students.filter(eligible=False))
        pairs = pairs.exclude(sight.hidden()).filter(ruled_out)
    if text:
        students, topics = students_like(campaign, text), topics_like(campaign, text)
        pairs = pairs.filter(Q(student__in=students) | Q(topic__in=topics))
    return pairs


def rows_of(pairs: QuerySet[Candidacy]) -> tuple[list[int], int]:
    """The ids of these pairs' students, and how many of them fit on a page."""
    counts = dict(pairs.values_list("student").annotate(Count("pk")).order_by("student"))
    fitting = MOST_CELLS // max(counts.values(), default=1)
    return list(counts), min(MOST_ROWS, max(1, fitting))


def cells_of(campaign: Campaign, sight: Sight, pairs: QuerySet[Candidacy]) -> list[Cell]:
    found = list(pairs.order_by("student", "rank", "topic"))
    students = campaign.students.select_related("user").in_bulk({p.student_id for p in found})
    topics = campaign.topics.defer("description").in_bulk({p.topic_id for p in found})
    keys = [(pair.student_id, pair.topic_id) for pair in found]
    sheet = Scoresheet(campaign, keys) if by_criteria(campaign) else None
    wide = wide_gap(campaign)
    still_in = set(not_put_out(campaign, pairs).values_list("pk", flat=True))
    cells = []
    for pair, key in zip(found, keys, strict=True):
        cell = Cell(pair.pk, students[pair.student_id], topics[pair.topic_id], pair.rank)
        cell.veiled = not (sight.sees(*key) or sight.is_recused(*key))
        if sight.sees(*key):
            cell.out = pair.pk not in still_in
            cell.hidden, cell.value = False, pair.value
            cell.ineligible = not (pair.eligible and cell.student.eligible)
            if sheet:
                cell.overridden = pair.value is not None
                cell.value = pair.value if cell.overridden else sheet.mean(*key)
                cell.disputed = cell.value is not None and sheet.spread(*key) > wide
        cells.append(cell)
    decimals = decimals_for(cell.value for cell in cells)
    for cell in cells:
        cell.decimals = decimals
    return cells


def lay_out(cells: list[Cell], *, as_matrix: bool) -> Grid:
    """A column a topic while they are few; a wider matrix would be nearly all empty."""
    topics = sorted({cell.topic for cell in cells}, key=lambda topic: topic.pk)
    own: dict[Student, dict[int, Cell]] = defaultdict(dict)
    for cell in cells:
        own[cell.student][cell.topic.pk] = cell
    lowest, highest = _shade(cells)
    if as_matrix and len(topics) <= MOST_COLUMNS:
        rows = {student: [row.get(t.pk) for t in topics] for student, row in own.items()}
        return Grid(list(rows.items()), topics, lowest, highest)
    return Grid([(s, list(row.values())) for s, row in own.items()], [], lowest, highest)


def _shade(cells: list[Cell]) -> tuple[Decimal | None, Decimal | None]:
    """The scale runs over the values on show, so it tells of no other."""
    shown = [(c, c.value) for c in cells if c.value is not None and not (c.ineligible or c.out)]
    values = {value for _cell, value in shown}
    if len(values) < 2:
        return None, None
    lowest, highest = min(values), max(values)
    for cell, value in shown:
        cell.shade = min(SHADES, 1 + int(SHADES * (value - lowest) / (highest - lowest)))
    return lowest, highest
