from collections.abc import Mapping
from decimal import Decimal
from functools import cache, partial

from django.core.exceptions import PermissionDenied, ValidationError
from django.utils.translation import gettext as _

from grants.accounts.models import User
from grants.campaigns.access import preparing
from grants.campaigns.audit import log
from grants.campaigns.models import Action, Campaign
from grants.site.templatetags import number
from jury.comments.storing import store_comment
from jury.scoring.models import ABSTAIN, Box, Criterion, Mark, Rules, mark_of
from jury.scoring.recusal import recusal_of, stages_or_none
from jury.scoring.rounds import Round
from jury.scoring.services.checks import check_number, gone
from jury.scoring.values import by_criteria, pairs_of
from students.access import read_again
from students.models import Student
from students.selection.models import Stage
from students.selection.selectors import put_out


class Outdated(ValidationError):
    """The scores that are stored, where they are not the ones that their juror had seen."""

    def __init__(self, stored: Mapping[Box, Mark]) -> None:
        super().__init__([changed_meanwhile(mark) for mark in stored.values()])
        self.stored = stored


def changed_meanwhile(stored: Mark) -> ValidationError:
    if stored is None:
        message = _("Since this page was opened, you cleared this score elsewhere.")
    elif stored == ABSTAIN:
        message = _("Since this page was opened, you abstained here on another page.")
    else:
        message = _("Since this page was opened, you gave %(score)s here on another page.")
        message %= {"score": number(stored)}
    return ValidationError(message + " " + _("Save again to replace that."), code="stale")


def set_scores(
    actor: User,
    campaign: Campaign,
    marks: Mapping[Box, Mark],
    seen: Mapping[Box, Mark] | None = None,
) -> None:
    """Save all of these scores as the actor's own, or none of them."""
    with preparing(campaign):
        sight = recusal_of(actor, campaign)
        seated = campaign.members.filter(user=actor).exists()
        if not seated or not all(sight.sees(box.student_id, box.topic_id) for box in marks):
            raise PermissionDenied
        if not by_criteria(campaign):
            raise ValidationError(_("This campaign is not scored on criteria."), code="direct")
        criteria = campaign.criteria.select_related("stage").in_bulk()
        check_open = cache(partial(require_open, actor, campaign))
        top = Rules.of(campaign).top_score
        stored = {box: _stored(actor, box) for box in marks}
        if newer := {
            box: stored[box]
            for box, old in (seen or {}).items()
            if stored[box] not in (old, marks[box])
        }:
            raise Outdated(newer)
        for box, mark in marks.items():
            criterion = _checked(campaign, criteria.get(box.criterion_id), box)
            check_open(criterion.stage, box.student_id, None if box.student_id else box.topic_id)
            if isinstance(mark, Decimal):
                check_number(mark, top)
            if mark != stored[box]:
                _write(actor, campaign, box, stored[box], mark)


def review(
    actor: User,
    student: Student,
    stage: Stage | None,
    marks: Mapping[Box, Mark],
    seen: Mapping[Box, Mark] | None = None,
    comment: str | None = None,
) -> None:
    """Save the actor's scores and comment on an application together. None keeps the comment."""
    campaign = student.campaign
    with preparing(campaign):
        set_scores(actor, campaign, marks, seen)
        if comment is None:
            return
        if not recusal_of(actor, campaign).sees(student.pk, None):
            raise PermissionDenied
        read_again(student)
        if stage not in stages_or_none(campaign):
            raise gone()
        require_open(actor, campaign, stage, student.pk, None)
        store_comment(actor, student, stage, comment)


def require_open(
    actor: User,
    campaign: Campaign,
    stage: Stage | None,
    student_id: int | None,
    topic_id: int | None,
) -> None:
    """That the actor can still score this student, or without a student this topic."""
    students = (
        [student_id] if student_id else pairs_of(campaign).filter(topic=topic_id).values("student")
    )
    if stage and stage.passages.filter(student__in=students).exists():
        message = _("The stage “%(stage)s” is closed, so its scores and comments are frozen.")
        raise ValidationError(message % {"stage": stage}, code="stage-closed")
    if stage and student_id and put_out(campaign).filter(student=student_id).exists():
        raise ValidationError(_("This student is out, and needs no more scores."), code="out")
    scored = Round(campaign, stage)
    if (
        scored.assignments.exists()
        and not scored.assigned_to(actor.pk).filter(student__in=students).exists()
    ):
        raise ValidationError(_("The chair has not assigned this to you."), code="not-assigned")


def _checked(campaign: Campaign, criterion: Criterion | None, box: Box) -> Criterion:
    if criterion is None:
        raise gone()
    ids = {"student": box.student_id, "topic": box.topic_id}
    given = {name: pk for name, pk in ids.items() if pk is not None}
    needed = set(ids) if criterion.about == Criterion.About.PAIR else {criterion.about}
    if set(given) != needed:
        message = _("This is not what the criterion “%(name)s” is about.") % {"name": criterion}
        raise ValidationError(message, code="subject")
    if not pairs_of(campaign).filter(**given).exists():
        raise gone()
    return criterion


def _stored(actor: User, box: Box) -> Mark:
    return mark_of(actor.scores.filter(**box._asdict()).first())


def _write(actor: User, campaign: Campaign, box: Box, before: Mark, mark: Mark) -> None:
    actor.scores.filter(**box._asdict()).delete()
    if mark is not None:
        actor.scores.create(**box._asdict(), points=None if mark == ABSTAIN else mark)
    log(
        campaign,
        actor,
        Action.SCORE_SET,
        student_id=box.student_id,
        topic_id=box.topic_id,
        before={"criterion": box.criterion_id, "score": before},
        after={"criterion": box.criterion_id, "score": mark},
        confidential=True,
    )
