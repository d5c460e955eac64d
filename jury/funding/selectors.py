from collections import defaultdict
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Count, Exists, OuterRef, QuerySet
from django.utils.translation import gettext as _

from grants.names import fold, name_key
from grants.sheets.notes import shorten
from grants.sheets.text import match_key
from students.funding.models import Group
from students.funding.selectors import Discretion
from students.selectors import find_students, find_topics

MOST_FAULTS = 10


def sized_groups(discretion: Discretion, kind: str) -> list[Group]:
    """By name, each with its `size`."""
    groups = discretion.groups().filter(kind=kind).annotate(size=Count(kind))
    return sorted(groups, key=lambda group: (fold(group.name), group.pk))


def candidates(group: Group, query: str = "", show: str = "") -> QuerySet[Any]:
    """All the topics or students that could be in it, by name, each with whether it `is_in`."""
    campaign = group.campaign
    rows: QuerySet[Any]
    if group.kind == Group.Kind.TOPICS:
        rows = find_topics(campaign.topics.all(), query).order_by("key", "pk")
    else:
        students = campaign.students.select_related("user").order_by("key", "reference_key", "pk")
        rows = find_students(students, query)
    rows = rows.annotate(is_in=Exists(group.members.filter(pk=OuterRef("pk"))))
    return rows.filter(is_in=show == "in") if show in ("in", "out") else rows


def listed(group: Group, text: str) -> set[int]:
    """The topic or student that each line names. A line that leaves any doubt is refused."""
    lines = list(filter(None, (line.strip() for line in text.splitlines())))
    if not lines:
        return set()
    of_topics = group.kind == Group.Kind.TOPICS
    fields = ("title",) if of_topics else ("name", "reference", "user__email")
    loosely = fold if of_topics else name_key
    exact, alike = defaultdict(set), defaultdict(set)
    for pk, *names in getattr(group.campaign, group.kind).values_list("pk", *fields):
        for name in filter(None, names):
            exact[match_key(name)].add(pk)
        alike[loosely(names[0])].add(pk)
    alike.pop("", None)
    found, faults = set(), []
    for line in lines:
        ids = exact.get(match_key(line)) or alike.get(loosely(line), set())
        found |= ids
        if len(ids) != 1:
            fault = _("“%(text)s” fits several.") if ids else _("“%(text)s” was not found.")
            faults.append(fault % {"text": shorten(line)})
    if faults:
        raise ValidationError({"pasted": faults[:MOST_FAULTS]})
    return found
