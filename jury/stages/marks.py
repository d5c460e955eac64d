"""Every student's marks in a stage, or their values. Nothing here is filtered by a sight."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache, partial
from math import gcd
from typing import NamedTuple

from django.db.models import Exists, OuterRef, QuerySet

from grants.campaigns.models import Campaign, Topic
from jury.scoring.means import UNIT, Scoresheet, rounded
from jury.scoring.memory import remembered
from jury.scoring.models import Criterion
from students.models import Candidacy
from students.selection.models import Failure, Stage
from students.selection.selectors import pairs_still_in, reached

FEW = 5000  # pairs; for more, it is quicker to read all scores than to pick theirs


class Grade(NamedTuple):
    """A mark or value. It sorts as its exact number does, and many times as quickly."""

    roughly: float
    exactly: Fraction


class Marked(NamedTuple):
    topic_id: int
    mark: Grade | None
    overridden: bool


class Tally(NamedTuple):
    pairs: list[Marked]
    """The best first, then those without a mark."""
    leanings: list[tuple[int, float]]
    """For each juror, how far their scores here lie above those of the others, on average."""

    @property
    def best(self) -> Grade | None:
        return self.pairs[0].mark


def grade(numerator: int, denominator: int) -> Grade:
    common = gcd(numerator, denominator)
    return _grade(numerator // common, denominator // common)


@lru_cache(maxsize=2**16)
def _grade(numerator: int, denominator: int) -> Grade:
    """Equal grades are then mostly one object, which is quick to compare with itself."""
    return Grade(numerator / denominator, Fraction(numerator, denominator))


def shown(mark: Grade | None) -> Decimal | None:
    return rounded((mark.exactly * UNIT).as_integer_ratio()) if mark else None


def tallies_of(campaign: Campaign, stage: Stage | None) -> dict[int, Tally]:
    """What `tally` gives, for a page."""
    return remembered(campaign, ("tallies", stage and stage.pk), partial(tally, campaign, stage))


def pairs_in(campaign: Campaign, stage: Stage | None) -> QuerySet[Candidacy]:
    """The pairs that entered a stage; without one, those that are still in."""
    if stage is None:
        return pairs_still_in(campaign)
    earlier = Failure.objects.filter(
        stage__lt=stage.pk, student=OuterRef("student"), topic=OuterRef("topic")
    )
    return Candidacy.objects.filter(
        ~Exists(earlier),
        eligible=True,
        student__in=reached(stage),
    ).exclude(topic__in=campaign.topics.exclude(status=Topic.Status.APPROVED))


def tally(
    campaign: Campaign, stage: Stage | None, only: Collection[int] | None = None
) -> dict[int, Tally]:
    """By student. Without a stage, the marks are the values."""
    pairs = pairs_in(campaign, stage)
    if only is not None:
        pairs = pairs.filter(student__in=only)
    rows = list(pairs.order_by("student", "rank", "topic").values_list("student", "topic", "value"))
    few = only is not None or len(rows) < FEW
    sheet = Scoresheet(campaign, [row[:2] for row in rows] if few else None)
    marked = defaultdict(list)
    for student_id, topic_id, entered in rows:
        exact = (
            sheet.mark(stage, student_id, topic_id) if stage else sheet.value(student_id, topic_id)
        )
        mark = grade(exact[0], exact[1] * UNIT) if exact else None
        if stage is None and entered is not None:
            mark = grade(*entered.as_integer_ratio())
        marked[student_id].append(Marked(topic_id, mark, entered is not None))
    criteria = sheet.criteria_of(stage) if stage else sheet.criteria
    return {
        pk: Tally(_best_first(own), list(_leanings(sheet, criteria, pk, own)))
        for pk, own in marked.items()
    }


def _best_first(pairs: list[Marked]) -> list[Marked]:
    return sorted(pairs, key=lambda p: p.mark or (), reverse=True)


def _leanings(
    sheet: Scoresheet, criteria: list[Criterion], student_id: int, pairs: list[Marked]
) -> Iterator[tuple[int, float]]:
    gaps = defaultdict(list)
    for criterion in criteria:
        for pair in {"student": pairs[:1], "pair": pairs}.get(criterion.about, ()):
            given = sheet.given(criterion, student_id, pair.topic_id)
            if len(given) > 1:
                total = sum(given.values())
                for juror_id, units in given.items():
                    gaps[juror_id].append(units - (total - units) / (len(given) - 1))
    return ((juror_id, sum(own) / len(own) / UNIT) for juror_id, own in gaps.items())
