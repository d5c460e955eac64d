"""What the awards of an earlier close leave possible, once a run has reopened.

An offer holds the student's whole list, since an award may yet be given up. Whatever tells a
person of an offer or a list sifts it here first.
"""

from collections.abc import Iterable
from typing import NamedTuple

from protocols import engine, history
from protocols.models import Offer, Run
from students.models import Candidacy, Student

STANDING = (Offer.Status.DRAFT, Offer.Status.OPEN, Offer.Status.ACCEPTED)


class Sifted(NamedTuple):
    possible: list[Candidacy]
    filled: list[Candidacy]


class Announced:
    def __init__(self, campaign_id: int, run: Run | None = None) -> None:
        """Give the run if it has just been read."""
        run = run or Run.objects.filter(campaign=campaign_id).exclude(closed_at=None).first()
        self._room = _room_in(run) if run and run.closed_at and not run.is_closed else None

    def filled(self, student_id: int, topics: Iterable[int]) -> list[int]:
        """Those of these topics on which the awards leave this student no room."""
        return [topic for topic in topics if self._room and self._room.is_filled(student_id, topic)]

    def possible(self, student_id: int, topics: Iterable[int]) -> list[int]:
        return [topic for topic in topics if not self.filled(student_id, [topic])]

    def sift(self, student_id: int, pairs: list[Candidacy]) -> Sifted:
        filled = self.filled(student_id, [pair.topic_id for pair in pairs])
        return Sifted(
            [pair for pair in pairs if pair.topic_id not in filled],
            [pair for pair in pairs if pair.topic_id in filled],
        )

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
    return Announced(student.campaign_id).sift(student.pk, pairs)


def _room_in(run: Run) -> engine.Room:
    awards = run.offers.accepted().exclude(awarded=None).values_list("student", "awarded")
    return engine.Room(history.state_of(run), dict(awards))
