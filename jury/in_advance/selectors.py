from typing import NamedTuple

from grants.campaigns.models import Campaign
from protocols.standing_answers import answers_in, without_offer


class Turnout(NamedTuple):
    """Among the students who wait for an offer."""

    waiting: int
    accepting: int
    shorter: int
    """Have given up some topics, and accept nothing at present."""

    @property
    def percent(self) -> int:
        return round(100 * self.accepting / self.waiting) if self.waiting else 0


def turnout_of(campaign: Campaign) -> Turnout:
    waiting = without_offer(campaign)
    answers = answers_in(campaign).filter(student__in=waiting.values("pk"))
    accepting = answers.in_force()
    shorter = answers.exclude(given_up=[]).exclude(pk__in=accepting.values("pk"))
    return Turnout(waiting.count(), accepting.count(), shorter.count())
