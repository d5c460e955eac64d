from collections import defaultdict
from dataclasses import dataclass

from django.db.models import Q, QuerySet

from grants.accounts.models import User
from grants.campaigns.access import is_chair
from grants.campaigns.models import Campaign
from students.funding.models import Fund, Group, Limit, Rule

HIDDEN = Q(groups__kind=Group.Kind.STUDENTS, groups__visible=False)


def funds_of(campaign: Campaign) -> QuerySet[Fund]:
    return campaign.funds.prefetch_related("groups")


def limits_of(campaign: Campaign) -> QuerySet[Limit]:
    return campaign.limits.prefetch_related("groups", "funds__groups")


def has_rules(campaign: Campaign) -> bool:
    return campaign.funds.exists() or campaign.limits.exists()


def members_of(campaign: Campaign, kind: str) -> dict[int, set[int]]:
    """The ids of the topics, or of the students, in each group of that kind, by its id."""
    members: dict[int, set[int]] = {}
    for group, member in campaign.groups.filter(kind=kind).values_list("pk", kind):
        members.setdefault(group, set()).update([member] if member else [])
    return members


@dataclass(frozen=True)
class Discretion:
    """What one member of staff may learn of groups and rules. A student knows their own."""

    campaign: Campaign
    whole: bool
    names_payers: bool
    """Whether a fund may be named beside a student. It is all or none: were only the telling
    fund left out, the blank would tell as much."""

    def groups(self) -> QuerySet[Group]:
        groups = self.campaign.groups.all()
        return groups if self.whole else groups.filter(Q(kind=Group.Kind.TOPICS) | Q(visible=True))

    def funds(self) -> QuerySet[Fund]:
        funds = funds_of(self.campaign)
        return funds if self.whole else funds.exclude(pk__in=funds.filter(HIDDEN))

    def limits(self) -> QuerySet[Limit]:
        limits = limits_of(self.campaign)
        if self.whole:
            return limits
        telling = limits.filter(HIDDEN | Q(funds__in=self.campaign.funds.filter(HIDDEN)))
        return limits.exclude(pk__in=telling)

    def lacks_rules(self) -> bool:
        """Whether some fund or limit is hidden from them."""
        every = (self.campaign.funds, self.campaign.limits)
        return not self.whole and any(rules.filter(HIDDEN).exists() for rules in every)

    def knows(self, thing: Group | Rule) -> bool:
        """Whether it may be named at all."""
        funds = thing.funds.all() if isinstance(thing, Limit) else []
        return self.whole or not (thing.is_hidden or any(fund.is_hidden for fund in funds))

    def group_names(self, kind: str) -> dict[int, list[str]]:
        """The groups that they may know of, for each topic or each student, by its id."""
        names = defaultdict(list)
        for member, name in self.groups().filter(kind=kind).values_list(kind, "name"):
            if member:
                names[member].append(name)
        return dict(names)


def discretion_of(user: User | None, campaign: Campaign) -> Discretion:
    """With no user: for what any juror or supervisor may come to read, such as the minutes."""
    if user and is_chair(user, campaign):
        return Discretion(campaign, whole=True, names_payers=True)
    # A limit on a hidden group decides who pays for its students, if it counts only some funds.
    steering = campaign.limits.filter(HIDDEN, funds__isnull=False)
    telling = campaign.funds.filter(HIDDEN).exists() or steering.exists()
    return Discretion(campaign, whole=False, names_payers=not telling)
