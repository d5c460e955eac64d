"""Which scores and values a jury member may see."""

from dataclasses import dataclass

from grants.accounts.models import User
from grants.campaigns.access import is_chair
from grants.campaigns.models import Campaign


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


def sight_of(user: User, campaign: Campaign) -> Sight:
    if is_chair(user, campaign):
        return Sight()
    conflicts = list(campaign.conflicts.filter(juror=user))
    own_topics = campaign.topics.filter(supervisor__user=user).values_list("pk", flat=True)
    return Sight(
        frozenset(c.student_id for c in conflicts if c.student_id),
        frozenset([*own_topics, *(c.topic_id for c in conflicts if c.topic_id)]),
    )
