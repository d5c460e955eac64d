"""What one juror has to score: first the topics, then each student with their pairs."""

from typing import NamedTuple

from django.db.models import Q, QuerySet

from grants.accounts.models import User
from grants.campaigns.models import Campaign, Topic
from jury.scoring.models import Box, Criterion, Mark, mark_of
from jury.scoring.recusal import Sight, recusal_of
from jury.scoring.values import by_criteria, lacking, pairs_in_play
from students.models import Candidacy, Student


class Item(NamedTuple):
    kind: str  # "topic" or "student"
    id: int
    done: bool


class Section(NamedTuple):
    """The boxes about a student's record (no topic), about a topic, or about one pair."""

    topic: Topic | None
    boxes: dict[Box, Criterion]


def queue_of(user: User, campaign: Campaign) -> list[Item]:
    return [item for work in _work(user, campaign) for item in _items(user, *work)]


def owes_scores(user: User, campaign: Campaign) -> bool:
    """Quicker than reading the queue."""
    return any(
        lacking(pairs, user.scores.all(), criteria).exists()
        for _kind, pairs, criteria in _work(user, campaign)
        if criteria
    )


def may_score(user: User, campaign: Campaign) -> bool:
    """An admin who acts as chair has no seat, and so no scores."""
    return by_criteria(campaign) and campaign.members.filter(user=user).exists()


def _work(user: User, campaign: Campaign) -> list[tuple[str, QuerySet[Candidacy], list[Criterion]]]:
    sight = recusal_of(user, campaign)
    criteria = list(campaign.criteria.all())
    of_topics = [c for c in criteria if c.about == Criterion.About.TOPIC]
    of_students = [c for c in criteria if c.about != Criterion.About.TOPIC]
    topic_pairs = pairs_in_play(campaign, Sight(hidden_topics=sight.hidden_topics))
    return [
        ("topic", topic_pairs, of_topics),
        ("student", pairs_in_play(campaign, sight), of_students),
    ]


def _items(
    user: User, kind: str, pairs: QuerySet[Candidacy], criteria: list[Criterion]
) -> list[Item]:
    if not criteria:
        return []
    unfinished = set(lacking(pairs, user.scores.all(), criteria).values_list(kind, flat=True))
    ids = sorted(pairs.values_list(kind, flat=True).distinct())
    return [Item(kind, pk, pk not in unfinished) for pk in ids]


def next_item(queue: list[Item], kind: str = "", pk: int = 0) -> Item | None:
    """The first unfinished item after this one, going round to the start."""
    place = next((i for i, item in enumerate(queue) if (item.kind, item.id) == (kind, pk)), None)
    ahead = queue if place is None else queue[place + 1 :] + queue[:place]
    return next((item for item in ahead if not item.done), None)


def sections_for(subject: Student | Topic, sight: Sight) -> list[Section]:
    criteria = list(subject.campaign.criteria.all())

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
