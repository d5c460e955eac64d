"""Blind scoring: what others gave stays veiled until one has given one's own."""

from collections import defaultdict
from typing import Any, NamedTuple

from django.db.models import QuerySet

from grants.accounts.models import User
from grants.campaigns.models import Campaign
from jury.comments.models import Comment
from jury.scoring.models import Criterion, Score
from students.models import Candidacy
from students.selection.models import Stage
from students.selection.selectors import pairs_still_in


class Veil(NamedTuple):
    students: frozenset[int] = frozenset()
    topics: frozenset[int] = frozenset()


NO_VEIL = Veil()


def is_blind(campaign: Campaign) -> bool:
    scored = campaign.scoring == Campaign.Scoring.CRITERIA
    return scored and campaign.blind_scoring and not campaign.launched_at


def veil_of(
    user: User,
    campaign: Campaign,
    stage: Stage | None,
    recused_topics: frozenset[int],
    only: int | None = None,
) -> Veil:
    """What others have scored or commented on in this stage, and this person has not finished.

    With the id of a student, it tells `only` of them.
    """
    criteria = list(campaign.criteria.filter(stage=stage))
    of_topics = [c for c in criteria if c.about == Criterion.About.TOPIC]
    of_students = [c for c in criteria if c.about != Criterion.About.TOPIC]
    others, own = Score.objects.exclude(juror=user), user.scores.all()
    comments = Comment.objects.filter(student__campaign=campaign, stage=stage).exclude(author=user)
    if only:
        others, own = others.filter(student=only), own.filter(student=only)
        comments = comments.filter(student=only)

    students = _ids(others.filter(criterion__in=of_students), "student") | _ids(comments, "student")
    topics = _ids(others.filter(criterion__in=of_topics), "topic")
    if stage and stage.closed_at:
        students -= _ids(stage.passages.all(), "student")
        topics -= settled_topics(stage) if topics else set()
    if students:
        pairs = pairs_still_in(campaign).exclude(topic__in=recused_topics)
        students -= _finished(own.filter(criterion__in=of_students), of_students, pairs)
    if topics:
        topics -= set.intersection(*(_ids(own.filter(criterion=c), "topic") for c in of_topics))
    return Veil(frozenset(students), frozenset(topics))


def settled_topics(stage: Stage) -> set[int]:
    """Their scores are frozen, since they were part of somebody's mark when the stage closed."""
    return _ids(Candidacy.objects.filter(student__in=stage.passages.values("student")), "topic")


def _finished(
    own: QuerySet[Score], criteria: list[Criterion], pairs: QuerySet[Candidacy]
) -> set[int]:
    given = set(own.values_list("criterion", "student", "topic"))
    complete: dict[int, list[bool]] = defaultdict(list)
    for pair in pairs.filter(student__in=own.values("student")).values_list("student", "topic"):
        complete[pair[0]] += [(c.pk, *c.subject(*pair)) in given for c in criteria]
    return {student_id for student_id, boxes in complete.items() if all(boxes)}


def _ids(rows: QuerySet[Any], field: str) -> set[int]:
    return set(rows.order_by().values_list(field, flat=True).distinct())
