"""From scores to values, in whole numbers: one rounding, at the very end."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from decimal import Decimal

from django.db.models import BigIntegerField, F, Q
from django.db.models.functions import Cast, Round

from grants.campaigns.models import Campaign
from jury.scoring.models import Criterion, Score, Subject
from jury.scoring.recusal import panel_of

UNIT = 10_000  # a score has four decimals
# SQLite keeps decimals as floats, and rounding gives the typed digits back.
UNITS = Cast(Round(F("points") * UNIT), BigIntegerField())


def weighted_mean(parts: Iterable[tuple[int, list[int]]]) -> Decimal | None:
    """Of each (weight, scores in units): the weighted mean of the means, with halves going up.

    There is none while a criterion has no score, since leaving it out would favour some pairs.
    """
    numerator, denominator, weights = 0, 1, 0
    for weight, scores in parts:
        if not scores:
            return None
        numerator = numerator * len(scores) + weight * sum(scores) * denominator
        denominator *= len(scores)
        weights += weight
    if not weights:
        return None
    denominator *= weights
    return Decimal((2 * numerator + denominator) // (2 * denominator)).scaleb(-4)


class Scoresheet:
    """The scores of a campaign, or only those that bear on the given pairs."""

    def __init__(self, campaign: Campaign, pairs: Collection[tuple[int, int]] | None = None):
        self.criteria = list(campaign.criteria.all())
        self.panel = panel_of(campaign)
        self._recused = {pk: sight for pk, sight in self.panel.items() if not sight.whole}
        self._students = {pk for s in self._recused.values() for pk in s.hidden_students}
        self._topics = {pk for s in self._recused.values() for pk in s.hidden_topics}

        scores = Score.objects.filter(
            criterion__in=self.criteria, juror__in=list(self.panel), points__isnull=False
        )
        if pairs is not None:
            students, topics = {s for s, _ in pairs}, {t for _, t in pairs}
            scores = scores.filter(Q(student__in=students) | Q(student=None, topic__in=topics))
        self._scores: dict[tuple[int, Subject], dict[int, int]] = defaultdict(dict)
        rows = scores.values_list("criterion", "student", "topic", "juror", UNITS)
        for criterion_id, student_id, topic_id, juror_id, units in rows.iterator():
            self._scores[criterion_id, (student_id, topic_id)][juror_id] = units

    def counted(self, criterion: Criterion, student_id: int, topic_id: int) -> list[int]:
        """The scores, in units, that count in this pair's value."""
        given = self._scores.get((criterion.id, criterion.subject(student_id, topic_id)), {})
        if student_id in self._students or topic_id in self._topics:
            return [units for pk, units in given.items() if self.counts(pk, student_id, topic_id)]
        return list(given.values())

    def counts(self, juror_id: int, student_id: int, topic_id: int) -> bool:
        return juror_id in self.panel and self.panel[juror_id].sees(student_id, topic_id)

    def mean(self, student_id: int, topic_id: int) -> Decimal | None:
        return weighted_mean(
            (criterion.weight, self.counted(criterion, student_id, topic_id))
            for criterion in self.criteria
        )

    def spread(self, student_id: int, topic_id: int) -> Decimal:
        """The widest gap between two jurors on any criterion of this pair."""
        counted = (self.counted(criterion, student_id, topic_id) for criterion in self.criteria)
        widest = max((max(scores) - min(scores) for scores in counted if scores), default=0)
        return Decimal(widest) / UNIT
