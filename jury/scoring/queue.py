"""What one juror has to score: first the topics, then each student with their pairs."""

from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from grants.accounts.models import User
from grants.campaigns.models import Campaign, Topic
from grants.site.templatetags import long_date
from jury.scoring.models import Box, Criterion, Mark, mark_of
from jury.scoring.recusal import Sight, recusal_of
from jury.scoring.rounds import Round, rounds_of
from jury.scoring.values import by_criteria, pairs_in_play
from students.models import Student
from students.selection.models import Stage


class Item(NamedTuple):
    kind: str  # "topic" or "student"
    id: int
    done: bool
    round: Round

    @property
    def address(self) -> str:
        campaign, stage = self.round.campaign, self.round.stage
        query = {"stage": stage.pk} if stage else None
        return reverse(f"scoring:score-{self.kind}", args=[campaign.pk, self.id], query=query)


class Section(NamedTuple):
    """The boxes about a student's record (no topic), about a topic, or about one pair."""

    topic: Topic | None
    boxes: dict[Box, Criterion]


@dataclass(frozen=True)
class ToDo:
    """It reads “19 applications to score by 3 May 2027”."""

    students: int
    topics: int
    deadline: date | None

    def __bool__(self) -> bool:
        return bool(self.students or self.topics)

    def __str__(self) -> str:
        students = ngettext("%(count)s application", "%(count)s applications", self.students)
        topics = ngettext("%(count)s topic", "%(count)s topics", self.topics)
        students, topics = students % {"count": self.students}, topics % {"count": self.topics}
        work = students if self.students else topics
        if self.students and self.topics:
            work = _("%(students)s and %(topics)s") % {"students": students, "topics": topics}
        if self.deadline is None:
            return _("%(work)s to score") % {"work": work}
        return _("%(work)s to score by %(date)s") % {"work": work, "date": long_date(self.deadline)}

    @property
    def overdue(self) -> bool:
        return bool(self.deadline and self.deadline < timezone.localdate())


def queue_of(user: User, campaign: Campaign) -> list[Item]:
    sight, queue = recusal_of(user, campaign), []
    for each in rounds_of(campaign):
        workload = each.workload(user.pk, sight)
        for kind, due in workload.due.items():
            unfinished = set(workload.unfinished(kind))
            queue += [Item(kind, pk, pk not in unfinished, each) for pk in due]
    return queue


def to_do(queue: list[Item]) -> ToDo:
    left = [item for item in queue if not item.done]
    topics = sum(item.kind == "topic" for item in left)
    return ToDo(len(left) - topics, topics, left[-1].round.deadline if left else None)


def owes_scores(user: User, campaign: Campaign) -> bool:
    return not all(item.done for item in queue_of(user, campaign))


def may_score(user: User, campaign: Campaign) -> bool:
    """An admin who acts as chair has no seat, and so no scores."""
    return by_criteria(campaign) and campaign.members.filter(user=user).exists()


def next_item(queue: list[Item], kind: str = "", pk: int = 0) -> Item | None:
    """The first unfinished item after this one, going round to the start."""
    place = next((i for i, item in enumerate(queue) if (item.kind, item.id) == (kind, pk)), None)
    ahead = queue if place is None else queue[place + 1 :] + queue[:place]
    return next((item for item in ahead if not item.done), None)


def sections_for(
    subject: Student | Topic, sight: Sight, stage: Stage | None = None
) -> list[Section]:
    criteria = list(subject.campaign.criteria.filter(stage=stage))

    def section(about: str, student_id: int | None, topic: Topic | None) -> Section:
        ids = student_id, topic.pk if topic else None
        return Section(topic, {Box(c.pk, *ids): c for c in criteria if c.about == about})

    if isinstance(subject, Topic):
        sections = [section(Criterion.About.TOPIC, None, subject)]
    else:
        pairs = pairs_in_play(subject.campaign, sight).filter(student=subject)
        sections = [section(Criterion.About.STUDENT, subject.pk, None)] + [
            section(Criterion.About.PAIR, subject.pk, pair.topic)
            for pair in pairs.select_related("topic").order_by("rank", "topic")
        ]
    return [section for section in sections if section.boxes]


def own_marks(user: User, subject: Student | Topic) -> dict[Box, Mark]:
    about = Q(student=None, topic=subject) if isinstance(subject, Topic) else Q(student=subject)
    return {
        Box(score.criterion_id, score.student_id, score.topic_id): mark_of(score)
        for score in user.scores.filter(about)
    }
