"""Which scores and values a jury member may see, and where their own scores count."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass

from django.core.exceptions import PermissionDenied
from django.db.models import Q

from grants.accounts.models import User
from grants.campaigns.access import JURY, is_chair, require
from grants.campaigns.models import Campaign
from jury.scoring.models import Criterion, Rules
from students.models import Candidacy


@dataclass(frozen=True)
class Sight:
    hidden_students: frozenset[int] = frozenset()
    hidden_topics: frozenset[int] = frozenset()

    @property
    def whole(self) -> bool:
        """Only then may they see a total, a gain, a forecast or anything else made of values."""
        return not self.hidden_students and not self.hidden_topics

    def sees(self, student_id: int | None, topic_id: int | None) -> bool:
        return student_id not in self.hidden_students and topic_id not in self.hidden_topics

    def hidden(self, student: str = "student", topic: str = "topic") -> Q:
        """What a query must exclude, given the names of its two fields."""
        return Q((f"{student}__in", self.hidden_students)) | Q((f"{topic}__in", self.hidden_topics))


WHOLE = Sight()

# By the id of each member of the jury, the pairs in whose value their scores count.
Panel = dict[int, Sight]


def sight_of(user: User, campaign: Campaign) -> Sight:
    """A chair checks and launches the whole campaign, so sees it all, even where recused."""
    return WHOLE if is_chair(user, campaign) else recusal_of(user, campaign)


def require_whole_sight(user: User, campaign: Campaign) -> None:
    """For whatever is made of many values, and so tells of each."""
    require(user, campaign, *JURY)
    if not sight_of(user, campaign).whole:
        raise PermissionDenied


def recusal_of(user: User, campaign: Campaign) -> Sight:
    """What this person may score."""
    return _recusals(campaign, [user.pk])[user.pk]


def panel_of(campaign: Campaign) -> Panel:
    """Today's jury until the launch; from then on, the jury as it was at the launch."""
    frozen = Rules.of(campaign).frozen_panel
    if frozen is None:
        return _recusals(campaign, list(campaign.members.values_list("user", flat=True)))
    return {
        seat["juror"]: Sight(frozenset(seat["students"]), frozenset(seat["topics"]))
        for seat in frozen
    }


def freeze_panel(campaign: Campaign) -> None:
    """Keep a later conflict, or a change of the jury, from moving any value."""
    seats = [
        {"juror": pk, "students": sorted(s.hidden_students), "topics": sorted(s.hidden_topics)}
        for pk, s in panel_of(campaign).items()
    ]
    Rules.objects.update_or_create(campaign=campaign, defaults={"frozen_panel": seats})


def discounted(panel: Panel, student: str = "student", topic: str = "topic") -> Q:
    """The scores that do not count: those of a recused juror, or of one who has left."""
    condition = ~Q(juror__in=list(panel))
    for juror_id, sight in panel.items():
        if not sight.whole:
            condition |= Q(juror=juror_id) & sight.hidden(student, topic)
    return condition


def _recusals(campaign: Campaign, user_ids: Collection[int]) -> Panel:
    students: dict[int, set[int]] = {pk: set() for pk in user_ids}
    topics: dict[int, set[int]] = {pk: set() for pk in user_ids}
    for conflict in campaign.conflicts.filter(juror__in=user_ids):
        if conflict.student_id:
            students[conflict.juror_id].add(conflict.student_id)
        if conflict.topic_id:
            topics[conflict.juror_id].add(conflict.topic_id)
    if Rules.of(campaign).recuse_supervisors:
        supervised = campaign.topics.filter(supervisor__user__in=user_ids)
        for user_id, topic_id in supervised.values_list("supervisor__user", "pk"):
            topics[user_id].add(topic_id)
    if scores_students(campaign):
        # A student's record is part of all their values, so any of them tells of the hidden one.
        applicants = _applicants(set().union(*topics.values()))
        for pk in user_ids:
            students[pk].update(*(applicants[topic_id] for topic_id in topics[pk]))
    return {pk: Sight(frozenset(students[pk]), frozenset(topics[pk])) for pk in user_ids}


def scores_students(campaign: Campaign) -> bool:
    """Whether recusal from a topic extends to its applicants."""
    by_criteria = campaign.scoring == Campaign.Scoring.CRITERIA
    return by_criteria and campaign.criteria.filter(about=Criterion.About.STUDENT).exists()


def _applicants(topic_ids: Collection[int]) -> defaultdict[int, list[int]]:
    applicants = defaultdict(list)
    pairs = Candidacy.objects.filter(topic__in=topic_ids)
    for topic_id, student_id in pairs.values_list("topic", "student"):
        applicants[topic_id].append(student_id)
    return applicants
