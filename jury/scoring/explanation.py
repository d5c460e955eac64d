"""How one pair's value was reached."""

from dataclasses import dataclass
from decimal import Decimal

from django.core.exceptions import PermissionDenied
from django.db.models import Q

from grants.accounts.models import User
from grants.campaigns.models import Action, Entry
from jury.scoring.means import Scoresheet, weighted_mean
from jury.scoring.models import Criterion, Mark, Score, mark_of
from jury.scoring.recusal import sight_of
from jury.scoring.values import by_criteria
from students.models import Candidacy

RULINGS = [
    Action.VALUE_SET,
    Action.VALUE_OVERRIDDEN,
    Action.VALUE_CORRECTED,
    Action.ELIGIBILITY_SET,
]


@dataclass(frozen=True)
class Line:
    """One juror's marks, in the order of the criteria."""

    juror: User
    marks: list[Mark]
    seated: bool
    counted: bool


@dataclass(frozen=True)
class Explanation:
    value: Decimal | None
    mean: Decimal | None
    parts: list[tuple[Criterion, Decimal | None]]  # each criterion's mean
    lines: list[Line]
    history: list[Entry]

    @property
    def weights(self) -> int:
        return sum(criterion.weight for criterion, _mean in self.parts)


def explain(user: User, pair: Candidacy) -> Explanation:
    campaign, key = pair.student.campaign, (pair.student_id, pair.topic_id)
    if not sight_of(user, campaign).sees(*key):
        raise PermissionDenied
    history = rulings(pair.student.pk, pair.topic_id)
    if not by_criteria(campaign):
        return Explanation(pair.value, None, [], [], history)
    sheet = Scoresheet(campaign, [key])
    mean = sheet.mean(*key)
    parts = [(c, weighted_mean([(1, sheet.counted(c, *key))])) for c in sheet.criteria]
    value = mean if pair.value is None else pair.value
    return Explanation(value, mean, parts, _lines(sheet, *key), history)


def rulings(student_id: int, topic_id: int | None = None) -> list[Entry]:
    """The latest decisions on a student and, with a topic, on that pair."""
    entries = Entry.objects.filter(
        Q(topic_id=None) | Q(topic_id=topic_id), student_id=student_id, action__in=RULINGS
    )
    return list(entries.select_related("actor", "note")[:20])


def _lines(sheet: Scoresheet, student_id: int, topic_id: int) -> list[Line]:
    scores = Score.objects.filter(
        Q(student=student_id) | Q(student=None),
        Q(topic=topic_id) | Q(topic=None),
        criterion__in=sheet.criteria,
    )
    given = {(score.juror_id, score.criterion_id): score for score in scores}
    jurors = User.objects.filter(pk__in={*sheet.panel, *(juror_id for juror_id, _ in given)})
    return [
        Line(
            juror,
            [mark_of(given.get((juror.pk, criterion.pk))) for criterion in sheet.criteria],
            seated=juror.pk in sheet.panel,
            counted=sheet.counts(juror.pk, student_id, topic_id),
        )
        for juror in jurors.order_by("name", "pk")
    ]
