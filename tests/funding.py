"""Invented groups and rules, written straight to the database."""

from students.funding.storing import store_total
from students.models import Student


def make_group(campaign, name, *members, kind=None, **fields):
    kind = kind or ("students" if isinstance(members[0], Student) else "topics")
    group = campaign.groups.create(name=name, kind=kind, **fields)
    group.members.add(*members)
    return group


def make_fund(campaign, name, grants, *groups):
    fund = campaign.funds.create(name=name, grants=grants)
    fund.groups.add(*groups)
    store_total(campaign)
    return fund


def make_limit(campaign, name, grants, *groups, funds=()):
    limit = campaign.limits.create(name=name, grants=grants)
    limit.groups.add(*groups)
    limit.funds.add(*funds)
    return limit
