"""What has happened in a run, read from the audit log."""

from collections.abc import Iterable
from typing import NamedTuple

from django.db.models import Q, QuerySet

from grants.campaigns.models import Action, Campaign, Entry, Topic
from jury.scoring.recusal import Sight
from protocols.models import Offer
from students.models import Student

OF_A_RUN = [
    *(action for action in Action if action.startswith(("run.", "offer."))),
    Action.ADDRESS_CORRECTED,
    Action.STUDENT_ADDED_LATE,
    Action.STUDENT_READMITTED,
    Action.STUDENT_WITHDREW,
    Action.TOPIC_WITHDRAWN,
    Action.VALUE_CORRECTED,
]


class Happening(NamedTuple):
    entry: Entry
    student: Student | None
    topic: Topic | None

    @property
    def offer_id(self) -> int | None:
        return _offer_id(self.entry)

    @property
    def on_behalf(self) -> bool:
        """An answer that the chair recorded for the student."""
        return bool(self.entry.after.get("on_behalf"))

    @property
    def in_advance(self) -> bool:
        return bool(self.entry.after.get("accept"))

    @property
    def by_jury(self) -> bool:
        by_student = self.entry.action in _ANSWERS and not self.on_behalf
        return self.entry.actor_id is not None and not by_student


_ANSWERS = {Action.OFFER_ACCEPTED, Action.OFFER_DECLINED, Action.STUDENT_WITHDREW}


def recent(campaign: Campaign, sight: Sight, most: int) -> list[Happening]:
    hidden = Q(confidential=True) & sight.hidden("student_id", "topic_id")
    return _named(campaign, _entries(campaign).exclude(hidden)[:most])


def of_offer(offer: Offer) -> list[Happening]:
    """The earliest first."""
    campaign = offer.run.campaign
    entries = _entries(campaign).filter(student_id=offer.student_id, confidential=False)
    return _named(campaign, (e for e in entries.order_by("id") if _offer_id(e) == offer.pk))


def _entries(campaign: Campaign) -> QuerySet[Entry]:
    return campaign.entries.filter(action__in=OF_A_RUN).select_related("actor", "note")


def _offer_id(entry: Entry) -> int | None:
    offer_id: int | None = entry.after.get("offer") or entry.before.get("offer")
    return offer_id


def _named(campaign: Campaign, entries: Iterable[Entry]) -> list[Happening]:
    listed = list(entries)
    students = campaign.students.select_related("user").in_bulk({e.student_id or 0 for e in listed})
    topics = campaign.topics.in_bulk({entry.topic_id or 0 for entry in listed})
    return [Happening(e, students.get(e.student_id), topics.get(e.topic_id)) for e in listed]
