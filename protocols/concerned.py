"""Which students and topics a mail to the jury is about."""

from collections.abc import Sequence
from typing import NamedTuple

from grants.campaigns.models import Entry, Topic
from protocols.models import Offer
from students.models import Student

MOST_STUDENTS, MOST_TOPICS = 20, 3


class Concerned(NamedTuple):
    lines: list[str]
    names: dict[int, str]
    """By student, as the lines have them."""
    others: int = 0


def of_offers(offers: Sequence[Offer]) -> Concerned:
    shown = offers[:MOST_STUDENTS]
    ids = {o.student_id: [o.awarded_id] if o.awarded_id else o.topics for o in shown}
    students = Student.objects.select_related("user").in_bulk(ids)
    topics = Topic.objects.in_bulk({topic for listed in ids.values() for topic in listed})
    names = {pk: str(students[pk]) for pk in ids}
    lines = [_line(names[pk], [topics[topic] for topic in listed]) for pk, listed in ids.items()]
    return Concerned(lines, names, len(offers) - len(shown))


def of_entry(entry: Entry) -> Concerned:
    campaign = entry.campaign
    offer_id = entry.before.get("offer") or entry.after.get("offer")
    if offer := Offer.objects.filter(pk=offer_id or 0).first():
        return of_offers([offer])
    topics = list(campaign.topics.filter(pk=entry.topic_id or 0))
    if student := campaign.students.filter(pk=entry.student_id or 0).first():
        return Concerned([_line(str(student), topics)], {student.pk: str(student)})
    return Concerned([topic.title for topic in topics], {})


def _line(name: str, topics: Sequence[Topic]) -> str:
    titles = [topic.title for topic in topics[:MOST_TOPICS]] + ["…"] * (len(topics) > MOST_TOPICS)
    return f"{name} ({' / '.join(titles)})" if titles else name
