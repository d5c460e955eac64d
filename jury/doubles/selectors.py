from collections import defaultdict

from django.db.models import QuerySet

from grants.campaigns.models import Campaign
from grants.names import likeness
from jury.scoring.values import pairs_in_play
from students.models import Student


def likely_doubles(campaign: Campaign) -> list[list[int]]:
    """The ids of the records that share a name or an id, until the chair says that they differ."""
    sharing = defaultdict(list)
    for pk, name, reference in campaign.students.values_list("pk", "name", "reference"):
        for key in likeness(name, reference):
            sharing[key].append(pk)
    alike = sorted({tuple(sorted(ids)) for ids in sharing.values() if len(ids) > 1})
    confirmed = defaultdict(list)
    for ids in campaign.namesakes.values_list("students", flat=True):
        for pk in ids:
            confirmed[pk].append(ids)
    return [list(ids) for ids in alike if not any(map(set(ids).issubset, confirmed[ids[0]]))]


def records_like(campaign: Campaign, name: str) -> QuerySet[Student]:
    """The records that a new one of this name would be a likely double of."""
    keys, rows = likeness(name, ""), campaign.students.values_list("pk", "name", "reference")
    found = [pk for pk, other, reference in rows if keys & likeness(other, reference)]
    return campaign.students.filter(pk__in=found).select_related("user")


def competing_doubles(campaign: Campaign) -> list[list[int]]:
    """Those of which two records could each get a grant."""
    doubles = likely_doubles(campaign)
    if not doubles:
        return []
    pairs = pairs_in_play(campaign).filter(student__in={pk for ids in doubles for pk in ids})
    competing = set(pairs.values_list("student", flat=True).distinct())
    return [ids for ids in doubles if len(competing.intersection(ids)) > 1]
