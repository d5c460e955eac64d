"""The value of each pair. Callers show one only to someone whose Sight allows it."""

from decimal import Decimal

from grants.campaigns.models import Campaign
from students.models import Candidacy


def pair_values(campaign: Campaign) -> dict[tuple[int, int], Decimal | None]:
    """The value of every (student id, topic id); None where there is none yet."""
    pairs = Candidacy.objects.filter(student__campaign=campaign)
    return {(s, t): value for s, t, value in pairs.values_list("student", "topic", "value")}
