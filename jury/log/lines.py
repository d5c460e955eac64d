"""Entries in words. They hold ids, so names are looked up as they are read."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, NamedTuple

from django.db.models import QuerySet
from django.utils import formats
from django.utils.translation import gettext as _

from grants.accounts.models import User
from grants.campaigns.models import Action, Campaign, Entry
from grants.site.templatetags import number
from jury.log.labels import KEYS, code_label

DATES = {
    "applications_open",
    "applications_close",
    "deadline",
    "earliest_deadline",
    "offers_end",
    "starts_at",
}
DECIMALS = {"pass_mark", "least_value", "score", "value"}
NAMED = {"criterion", "panel", "stage", "supervisor", "user"}


class Fact(NamedTuple):
    label: str
    before: str | None  # None where the entry does not say
    after: str | None
    key: str = ""


@dataclass(frozen=True)
class Line:
    at: datetime
    who: str
    what: str
    student: str
    topic: str
    facts: list[Fact]
    reason: str


def lines_of(campaign: Campaign, entries: Sequence[Entry]) -> list[Line]:
    names = _Names(campaign, entries)
    return [
        Line(
            at=entry.at.astimezone(campaign.zone),
            who=names.of("user", entry.actor_id) or _("Automatic"),
            what=str(entry),
            student=names.of("student", entry.student_id),
            topic=names.of("topic", entry.topic_id),
            facts=[_fact(entry, key, names) for key in _keys(entry, names)],
            reason=entry.note.text if hasattr(entry, "note") else "",
        )
        for entry in entries
    ]


class _Names:
    """Everything that a batch of entries names, fetched in one query for each kind."""

    def __init__(self, campaign: Campaign, entries: Sequence[Entry]) -> None:
        wanted = defaultdict(set)
        for entry in entries:
            for kind, pk in _mentions(entry):
                wanted[kind].add(pk or 0)
        sources: dict[str, QuerySet[Any]] = {
            "criterion": campaign.criteria.all(),
            "panel": campaign.panels.all(),
            "stage": campaign.stages.all(),
            "student": campaign.students.select_related("user"),
            "supervisor": campaign.supervisors.all(),
            "topic": campaign.topics.all(),
            # An account outlives an anonymised campaign if it takes part in another.
            "user": User.objects.none() if campaign.anonymised_at else User.objects.all(),
        }
        self.zone = campaign.zone
        self.rows = {kind: rows.in_bulk(wanted[kind] or [0]) for kind, rows in sources.items()}
        self.addresses = {
            pk: user.email for pk, user in self.rows["user"].items() if user.is_active
        }
        erasures = Entry.objects.filter(
            student_id__in=wanted["student"] or [0], action=Action.PERSON_ERASED
        )
        self.erased = set(erasures.values_list("student_id", flat=True))
        # Most students' accounts have no name of their own.
        for student in self.rows["student"].values():
            if student.user_id in self.rows["user"] and not student.user.name:
                self.rows["user"][student.user_id] = student

    def of(self, kind: str, pk: int | None) -> str:
        if pk is None:
            return ""
        return str(self.rows[kind].get(pk) or _("no. %(id)s (removed)") % {"id": pk})


def _mentions(entry: Entry) -> Iterator[tuple[str, int | None]]:
    yield from [("user", entry.actor_id), ("student", entry.student_id), ("topic", entry.topic_id)]
    for key, value in [*entry.before.items(), *entry.after.items()]:
        if key in NAMED:
            yield key, value
        elif key in ("ranks", "topics") and isinstance(value, dict | list):
            yield from (("topic", int(pk)) for pk in value)


def _keys(entry: Entry, names: _Names) -> list[str]:
    """An erased student's former address may live on, as an account in another campaign."""
    hidden = {"user"} if entry.student_id in names.erased else set()
    return sorted((entry.before | entry.after).keys() - hidden)


def _fact(entry: Entry, key: str, names: _Names) -> Fact:
    before, after = (
        _in_words(entry.action, key, side[key], names) if key in side else None
        for side in (entry.before, entry.after)
    )
    same = entry.before.get(key) == entry.after.get(key) and after is not None
    return Fact(str(KEYS.get(key, key)), None if same else before, after, key)


def _in_words(action: str, key: str, value: Any, names: _Names) -> str:
    if value is None or value == {}:
        return _("blank")
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    if isinstance(value, dict):
        ranking = sorted(value.items(), key=lambda item: item[1])
        return ", ".join(f"{rank}. {names.of('topic', int(pk))}" for pk, rank in ranking)
    if isinstance(value, list):
        return ", ".join(names.of("topic", pk) for pk in value)
    if key == "user" and value in names.addresses:
        return str(names.addresses[value])
    if key in NAMED:
        return names.of(key, value)
    if key in DATES:
        local = datetime.fromisoformat(value).astimezone(names.zone)
        return formats.date_format(local, "SHORT_DATETIME_FORMAT")
    if label := code_label(action, key, value):
        return str(label)
    return number(value) if key in DECIMALS else str(value)
