"""What the other jurors made of an application, as far as the reader may know."""

from dataclasses import dataclass, field
from typing import NamedTuple

from django.db.models import Q, QuerySet

from grants.accounts.models import User
from grants.campaigns.models import Campaign, Topic
from jury.comments.models import Comment
from jury.scoring.models import Criterion, Mark, Score, mark_of
from jury.scoring.recusal import (
    Panel,
    Sight,
    panel_of,
    panels_by_stage,
    recusal_of,
    scorers_sight,
    sight_in,
    stages_or_none,
)
from students.models import Candidacy, Student
from students.selection.models import Stage


class Given(NamedTuple):
    criterion: Criterion
    topic: Topic | None
    mark: Mark


@dataclass
class View:
    juror: User
    scores: list[Given] = field(default_factory=list)
    comment: str = ""


class Views(NamedTuple):
    stage: Stage | None
    veiled: bool
    views: list[View]


def views_on(user: User, student: Student, present: Stage | None) -> list[Views]:
    """Up to the present stage, where the reader's own are in the form instead."""
    found = []
    for stage in stages_or_none(student.campaign):
        sight = scorers_sight(user, student.campaign, stage, only=student.pk)
        veiled = not sight.sees(student.pk, None)
        views = [] if veiled else _views(student, stage, sight)
        views = [view for view in views if stage != present or view.juror != user]
        if veiled or views:
            found.append(Views(stage, veiled, views))
        if stage == present:
            break
    return found


def comments_on(
    students: list[int], stage: Stage | None, sight: Sight, panel: Panel
) -> list[Comment]:
    readable = Comment.objects.filter(_readable(stage, sight, panel), student__in=students)
    return list(readable.select_related("author"))


def comments_for(user: User, campaign: Campaign) -> QuerySet[Comment]:
    """All that this member of the jury may read. Blind scoring veils none of their own."""
    stages = stages_or_none(campaign)
    panels = panels_by_stage(campaign, filter(None, stages))
    readable = Q(author=user) & ~Q(student__in=recusal_of(user, campaign).hidden_students)
    for stage in stages:
        panel = panels[stage.pk if stage else None]
        readable |= _readable(stage, sight_in(user, campaign, stage), panel)
    return Comment.objects.filter(readable, student__campaign=campaign)


def scores_for(user: User, campaign: Campaign) -> QuerySet[Score]:
    """The same for scores, whether they count or not."""
    readable = Q(juror=user) & ~recusal_of(user, campaign).hidden()
    for stage in stages_or_none(campaign):
        readable |= Q(criterion__stage=stage) & ~sight_in(user, campaign, stage).hidden()
    return Score.objects.filter(readable, criterion__campaign=campaign)


def _readable(stage: Stage | None, sight: Sight, panel: Panel) -> Q:
    """A comment may speak of any of a student's topics, so recusal from one hides them all."""
    recused = Candidacy.objects.filter(topic__in=sight.hidden_topics).values("student")
    hidden = Q(student__in=sight.hidden_students | sight.veil.students) | Q(student__in=recused)
    for author_id, seat in panel.items():
        if seat.hidden_students:
            hidden |= Q(author=author_id, student__in=seat.hidden_students)
    return Q(stage=stage, author__in=list(panel)) & ~hidden


def _views(student: Student, stage: Stage | None, sight: Sight) -> list[View]:
    panel = panel_of(student.campaign, stage)
    scores = Score.objects.filter(
        Q(topic=None) | Q(topic__in=student.candidacies.values("topic")),
        student=student,
        criterion__stage=stage,
    ).select_related("criterion", "juror", "topic")
    views: dict[User, View] = {}
    for score in sorted(scores, key=lambda s: (s.juror_id, s.topic_id or 0, s.criterion_id)):
        counts = score.juror_id in panel and panel[score.juror_id].sees(student.pk, score.topic_id)
        if counts and not sight.is_recused(student.pk, score.topic_id):
            view = views.setdefault(score.juror, View(score.juror))
            view.scores.append(Given(score.criterion, score.topic, mark_of(score)))
    for comment in comments_on([student.pk], stage, sight, panel):
        views.setdefault(comment.author, View(comment.author)).comment = comment.text
    return list(views.values())
