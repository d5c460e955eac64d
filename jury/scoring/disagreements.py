"""Where jurors are far apart. For the chair: nothing here is filtered by a sight."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from django.db.models import Max, Min, Q

from grants.campaigns.models import Campaign, Topic
from jury.scoring.means import UNIT, UNITS
from jury.scoring.models import Criterion, Rules, Score
from jury.scoring.recusal import discounted_in
from jury.scoring.values import scores_in_play
from students.models import Student

Gap = tuple[int, int | None, int | None, int]  # criterion, student, topic, width in units


@dataclass(frozen=True)
class Disagreement:
    criterion: Criterion
    student: Student | None
    topic: Topic | None
    gap: Decimal
    scores: list[Score]


def wide_gap(campaign: Campaign) -> Decimal:
    """Jurors disagree when they are further apart than a quarter of the scale."""
    return Decimal(Rules.of(campaign).top_score) / 4


def gaps(campaign: Campaign) -> list[Gap]:
    """Widest first."""
    wide = int(wide_gap(campaign) * UNIT)
    found: list[Gap] = []
    for scores in scores_in_play(campaign):
        by_subject = scores.values_list("criterion", "student", "topic")
        found += by_subject.annotate(gap=Max(UNITS) - Min(UNITS)).filter(gap__gt=wide)
    return sorted(found, key=lambda gap: (-gap[3], gap))


def describe(campaign: Campaign, some: Iterable[Gap]) -> list[Disagreement]:
    widths = {gap[:3]: Decimal(gap[3]) / UNIT for gap in some}
    wanted = Q(pk__in=[])
    for criterion_id, student_id, topic_id in widths:
        wanted |= Q(criterion=criterion_id, student=student_id, topic=topic_id)
    scores = Score.objects.filter(wanted, points__isnull=False).exclude(discounted_in(campaign))
    given = defaultdict(list)
    for score in scores.select_related("criterion", "juror", "student__user", "topic"):
        given[score.criterion_id, score.student_id, score.topic_id].append(score)
    return [
        Disagreement(found[0].criterion, found[0].student, found[0].topic, width, found)
        for key, width in widths.items()
        if (found := sorted(given[key], key=lambda score: score.points or 0))
    ]
