"""From scores to marks and values, in whole numbers: one rounding, at the very end."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from decimal import Decimal

from django.db.models import BigIntegerField, F, Q
from django.db.models.functions import Cast, Round

from grants.campaigns.models import Campaign
from jury.scoring.models import Criterion, Score
from jury.scoring.recusal import panels_by_stage
from students.selection.models import Stage

UNIT = 10_000  # a score has four decimals
# SQLite keeps decimals as floats, and rounding gives the typed digits back.
UNITS = Cast(Round(F("points") * UNIT), BigIntegerField())

Exact = tuple[int, int]  # a number of units, as a numerator and a denominator


def weigh(parts: Iterable[tuple[int, Exact | None]]) -> Exact | None:
    """The weighted mean. There is none while a part lacks: leaving it out would favour some."""
    numerator, denominator, weights = 0, 1, 0
    for weight, part in parts:
        if part is None:
            return None
        numerator = numerator * part[1] + weight * part[0] * denominator
        denominator *= part[1]
        weights += weight
    return (numerator, denominator * weights) if weights else None


def rounded(exact: Exact | None) -> Decimal | None:
    """To four decimals, with halves going up."""
    if exact is None:
        return None
    numerator, denominator = exact
    return Decimal((2 * numerator + denominator) // (2 * denominator)).scaleb(-4)


def weighted_mean(parts: Iterable[tuple[int, Collection[int]]]) -> Decimal | None:
    """Of each (weight, scores in units): the weighted mean of the means."""
    return rounded(weigh((weight, _mean(scores)) for weight, scores in parts))


def _mean(scores: Collection[int]) -> Exact | None:
    return (sum(scores), len(scores)) if scores else None


class Scoresheet:
    """The scores of a campaign, or only those that bear on the given pairs."""

    def __init__(self, campaign: Campaign, pairs: Collection[tuple[int, int]] | None = None):
        self.criteria = list(campaign.criteria.all())
        self.stages = list(campaign.stages.all())
        self.panels = panels_by_stage(campaign, self.stages)
        self._of_stage = {pk: [c for c in self.criteria if c.stage_id == pk] for pk in self.panels}
        sights = [sight for panel in self.panels.values() for sight in panel.values()]
        self._students = {pk for sight in sights for pk in sight.hidden_students}
        self._topics = {pk for sight in sights for pk in sight.hidden_topics}

        scores = Score.objects.filter(criterion__in=self.criteria, points__isnull=False)
        if pairs is not None:
            students, topics = {s for s, _ in pairs}, {t for _, t in pairs}
            scores = scores.filter(Q(student__in=students) | Q(student=None, topic__in=topics))
        seated = {criterion.id: self.panels[criterion.stage_id] for criterion in self.criteria}
        self._scores: dict[tuple[int | None, ...], dict[int, int]] = defaultdict(dict)
        rows = scores.values_list("criterion", "student", "topic", "juror", UNITS)
        for criterion_id, student_id, topic_id, juror_id, units in rows.iterator():
            if juror_id in seated[criterion_id]:
                self._scores[criterion_id, student_id, topic_id][juror_id] = units

    def criteria_of(self, stage: Stage | None) -> list[Criterion]:
        return self._of_stage[stage.id if stage else None]

    def given(self, criterion: Criterion, student_id: int, topic_id: int) -> dict[int, int]:
        """By juror, the scores in units that count in this pair's value."""
        given = self._scores.get((criterion.id, *criterion.subject(student_id, topic_id)), {})
        if student_id in self._students or topic_id in self._topics:
            panel = self.panels[criterion.stage_id]
            return {
                pk: units for pk, units in given.items() if panel[pk].sees(student_id, topic_id)
            }
        return given

    def counted(self, criterion: Criterion, student_id: int, topic_id: int) -> Collection[int]:
        return self.given(criterion, student_id, topic_id).values()

    def mark(self, stage: Stage | None, student_id: int, topic_id: int) -> Exact | None:
        return weigh(
            (criterion.weight, _mean(self.counted(criterion, student_id, topic_id)))
            for criterion in self.criteria_of(stage)
        )

    def value(self, student_id: int, topic_id: int) -> Exact | None:
        if not self.stages:
            return self.mark(None, student_id, topic_id)
        return weigh(
            (s.weight, self.mark(s, student_id, topic_id)) for s in self.stages if s.weight
        )

    def mean(self, student_id: int, topic_id: int) -> Decimal | None:
        return rounded(self.value(student_id, topic_id))

    def spread(
        self, student_id: int, topic_id: int, criteria: list[Criterion] | None = None
    ) -> Decimal:
        """The widest gap between two jurors on any criterion of this pair."""
        among = self.criteria if criteria is None else criteria
        counted = (self.counted(criterion, student_id, topic_id) for criterion in among)
        widest = max((max(scores) - min(scores) for scores in counted if scores), default=0)
        return Decimal(widest) / UNIT
