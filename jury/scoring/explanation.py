"""How one pair's value was reached."""

from dataclasses import dataclass, field
from decimal import Decimal

from django.core.exceptions import PermissionDenied
from django.db.models import Q

from grants.accounts.models import User
from grants.campaigns.models import Action, Entry
from jury.scoring.means import Scoresheet, rounded, weighted_mean
from jury.scoring.models import Criterion, Mark, Score, mark_of
from jury.scoring.recusal import sight_in, sight_of, stages_or_none
from jury.scoring.values import by_criteria
from students.models import Candidacy
from students.selection.models import Assignment, Stage

RULINGS = [
    Action.VALUE_SET,
    Action.VALUE_OVERRIDDEN,
    Action.VALUE_CORRECTED,
    Action.ELIGIBILITY_SET,
    Action.LIST_AMENDED,
    Action.CALLED_UP,
]


@dataclass(frozen=True)
class Line:
    """One juror's marks, in the order of the criteria."""

    juror: User
    marks: list[Mark]
    seated: bool
    counted: bool


@dataclass(frozen=True)
class Working:
    """A pair's mark in one stage, or its mean in a campaign without stages."""

    stage: Stage | None
    veiled: bool = False
    mark: Decimal | None = None
    parts: list[tuple[Criterion, Decimal | None]] = field(default_factory=list)  # their means
    lines: list[Line] = field(default_factory=list)

    @property
    def weights(self) -> int:
        return sum(criterion.weight for criterion, _mean in self.parts)


@dataclass(frozen=True)
class Explanation:
    value: Decimal | None
    mean: Decimal | None
    workings: list[Working]
    history: list[Entry]

    @property
    def veiled(self) -> bool:
        return any(working.veiled for working in self.workings)

    @property
    def weighed(self) -> list[Working]:
        return [working for working in self.workings if working.stage and working.stage.weight]

    @property
    def weights(self) -> int:
        return sum(working.stage.weight for working in self.workings if working.stage)


def explain(user: User, pair: Candidacy) -> Explanation:
    campaign, key = pair.student.campaign, (pair.student_id, pair.topic_id)
    if sight_of(user, campaign).is_recused(*key):
        raise PermissionDenied
    history = rulings(pair.student.pk, pair.topic_id)
    if not by_criteria(campaign):
        return Explanation(pair.value, None, [], history)
    sheet = Scoresheet(campaign, [key])
    workings = [
        _working(sheet, stage, *key)
        if sight_in(user, campaign, stage).sees(*key)
        else Working(stage, veiled=True)
        for stage in stages_or_none(campaign)
    ]
    if any(working.veiled for working in workings):
        return Explanation(None, None, workings, [])
    mean = sheet.mean(*key)
    return Explanation(mean if pair.value is None else pair.value, mean, workings, history)


def rulings(student_id: int, topic_id: int | None = None) -> list[Entry]:
    """The latest decisions on a student and, with a topic, on that pair."""
    entries = Entry.objects.filter(
        Q(topic_id=None) | Q(topic_id=topic_id), student_id=student_id, action__in=RULINGS
    )
    return list(entries.select_related("actor", "note")[:20])


def _working(sheet: Scoresheet, stage: Stage | None, student_id: int, topic_id: int) -> Working:
    criteria, panel = sheet.criteria_of(stage), sheet.panels[stage.pk if stage else None]
    scores = Score.objects.filter(
        Q(student=student_id) | Q(student=None),
        Q(topic=topic_id) | Q(topic=None),
        criterion__in=criteria,
    )
    given = {(score.juror_id, score.criterion_id): score for score in scores}
    assigned = Assignment.objects.filter(student=student_id, stage=stage)
    expected = {
        pk
        for row in assigned.values_list("member__user", "panel__members__user")
        for pk in row
        if pk
    }
    jurors = User.objects.filter(pk__in={*(expected or panel), *(pk for pk, _ in given)})
    lines = [
        Line(
            juror,
            [mark_of(given.get((juror.pk, criterion.pk))) for criterion in criteria],
            seated=juror.pk in panel,
            counted=juror.pk in panel and panel[juror.pk].sees(student_id, topic_id),
        )
        for juror in jurors.order_by("key", "pk")
    ]
    parts = [(c, weighted_mean([(1, sheet.counted(c, student_id, topic_id))])) for c in criteria]
    return Working(stage, False, rounded(sheet.mark(stage, student_id, topic_id)), parts, lines)
