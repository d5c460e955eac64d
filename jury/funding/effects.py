"""Before the launch: what each fund can reach, what nobody can use, and what each rule costs."""

from dataclasses import dataclass
from decimal import Decimal
from time import monotonic
from typing import NamedTuple

from grants.accounts.models import User
from grants.campaigns.access import require
from grants.campaigns.models import Campaign, Role
from jury.dashboard.launch import provisional_competition
from jury.scoring.values import count_unvalued
from protocols import engine
from students.funding.models import Fund, Rule
from students.funding.selectors import funds_of, limits_of
from students.funding.words import in_words

SECONDS = 2  # after this, the costs of the remaining rules are left to another request


class Reach(NamedTuple):
    fund: Fund
    students: int
    topics: int
    usable: int

    @property
    def unusable(self) -> int:
        return self.fund.grants - self.usable


class Cost(NamedTuple):
    rule: Rule
    best: Decimal
    without: Decimal

    @property
    def words(self) -> str:
        return in_words(self.rule)

    @property
    def cost(self) -> Decimal:
        return self.without - self.best


@dataclass
class Effects:
    campaign: Campaign
    competition: engine.Competition

    def usable(self) -> int:
        return engine.most_awards(self.competition)

    def reach(self) -> list[Reach]:
        found = engine.reach(self.competition)
        return [Reach(fund, *found[fund.pk]) for fund in self.campaign.funds.all()]

    def costs(self, start: int = 0) -> tuple[list[Cost], int | None]:
        """Those of as many rules as time allows, and where to start for the next, if any."""
        rows: dict[type, dict[int, Rule]] = {
            engine.Fund: {fund.pk: fund for fund in funds_of(self.campaign)},
            engine.Limit: {limit.pk: limit for limit in limits_of(self.campaign)},
        }
        earmarked = [fund for fund in rows[engine.Fund].values() if fund.groups.all()]
        best, found = engine.to_decimal(engine.best_value(self.competition)), []
        until = monotonic() + SECONDS
        for rule, value in engine.values_without(self.competition, start):
            found.append(Cost(rows[type(rule)][rule.id], best, engine.to_decimal(value)))
            if monotonic() > until:
                break
        done = start + len(found)
        return found, done if done < len(earmarked) + len(rows[engine.Limit]) else None

    def is_valued(self) -> bool:
        return not count_unvalued(self.campaign)


def effects_of(user: User, campaign: Campaign) -> Effects:
    """For the chair alone: these figures tell of values, and of hidden groups."""
    require(user, campaign, Role.CHAIR)
    return Effects(campaign, provisional_competition(campaign))
