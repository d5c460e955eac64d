"""What the awards of an earlier close leave possible, once a run has reopened.

An offer holds the student's whole list, since an award may yet be given up. Whatever tells a
person of an offer or a list sifts it here first.
"""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from protocols.models import Offer, Run
from students.models import Candidacy, Student

STANDING = (Offer.Status.DRAFT, Offer.Status.OPEN, Offer.Status.ACCEPTED)


class Sifted(NamedTuple):
    possible: list[Candidacy]
    filled: list[Candidacy]


class Announced:
    def __init__(self, campaign_id: int) -> None:
        run = Run.objects.filter(campaign=campaign_id).exclude(closed_at=None).first()
        self._full = _full_topics(run) if run and not run.is_closed else set()

    def filled(self, student_id: int, topics: Iterable[int]) -> list[int]:
        """Those of these topics on which the awards leave this student no room."""
        return [topic for topic in topics if topic in self._full]

    def possible(self, student_id: int, topics: Iterable[int]) -> list[int]:
        return [topic for topic in topics if not self.filled(student_id, [topic])]

    def filled_in(self, offer: Offer) -> list[int]:
        undecided = offer.status in STANDING and not offer.awarded_id
        return self.filled(offer.student_id, offer.topics) if undecided else []

    def possible_in(self, offer: Offer) -> list[int]:
        """The topics that an offer may still give. One that has ended is told as it was."""
        if offer.status in STANDING and offer.awarded_id:
            return [offer.awarded_id]
        filled = self.filled_in(offer)
        return [topic for topic in offer.topics if topic not in filled]


def sift(student: Student, pairs: list[Candidacy]) -> Sifted:
    filled = Announced(student.campaign_id).filled(student.pk, [pair.topic_id for pair in pairs])
    return Sifted(
        [pair for pair in pairs if pair.topic_id not in filled],
        [pair for pair in pairs if pair.topic_id in filled],
    )


def _full_topics(run: Run) -> set[int]:
    awards = run.offers.accepted().exclude(awarded=None)
    held = list(awards.values_list("awarded", "awarded__supervisor"))
    on_topic, under = Counter(t for t, _ in held), Counter(supervisor for _, supervisor in held)
    topics = run.campaign.topics.values_list("pk", "places", "supervisor", "supervisor__cap")
    return {
        topic
        for topic, places, supervisor, cap in topics
        if len(held) >= run.campaign.grants
        or 0 < places <= on_topic[topic]
        or (cap and cap <= under[supervisor])
    }
