"""The chair states the rules. After the launch, only names and visibility change here.

The log says how many joined a group, never who: an entry cannot be erased.
"""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from grants.accounts.models import User
from grants.campaigns.access import locked, preparing, require
from grants.campaigns.audit import log
from grants.campaigns.models import Action, Campaign, Role
from grants.sheets.text import match_key
from students.access import read_again
from students.funding import storing
from students.funding.models import Fund, Group, Limit, Rule
from students.funding.selectors import funds_of, limits_of
from students.funding.words import in_words


def save_group(actor: User, group: Group, **fields: Any) -> Group:
    """Make `Group(campaign=…, kind=…)`, or change its `name` or `visible`."""
    campaign = group.campaign
    require(actor, campaign, Role.CHAIR)
    with locked(campaign):
        if group.pk:
            read_again(group)
        before = {"visible": group.visible} if group.pk else {}
        group.name = fields.get("name", group.name)
        group.visible = fields.get("visible", group.visible)
        storing.store_group(group)
        sides = (before, {"visible": group.visible})
        before, after = sides if group.kind == Group.Kind.STUDENTS else ({}, {})
        log(campaign, actor, Action.GROUP_SAVED, before=before, after=after, note=group.name)
    return group


def remove_group(actor: User, group: Group) -> None:
    campaign = group.campaign
    require(actor, campaign, Role.CHAIR)
    with preparing(campaign):
        read_again(group)
        _refuse_if_named(group, [*group.funds.all(), *group.limits.all()])
        log(campaign, actor, Action.GROUP_REMOVED, note=group.name)
        group.delete()


def change_members(
    actor: User, group: Group, *, add: Collection[int] = (), remove: Collection[int] = ()
) -> tuple[int, int]:
    """By the ids of topics or of students. Returns how many came, and how many left."""
    campaign = group.campaign
    require(actor, campaign, Role.CHAIR)
    with preparing(campaign):
        read_again(group)
        came, left = storing.store_members(group, add, remove)
        if came or left:
            after = {"joined": came, "left": left}
            log(campaign, actor, Action.GROUP_FILLED, after=after, note=group.name)
    return came, left


def save_rule(
    actor: User,
    rule: Rule,
    *,
    name: str | None = None,
    grants: int | None = None,
    groups: Iterable[Group] | None = None,
    funds: Iterable[Fund] | None = None,
) -> None:
    """Make or change a `Fund(campaign=…)` or a `Limit(campaign=…)`. None leaves a part as it is.

    The first fund replaces the campaign's single pool.
    """
    campaign = rule.campaign
    require(actor, campaign, Role.CHAIR)
    renaming = rule.pk and grants is None and groups is None and funds is None
    with locked(campaign) if renaming else preparing(campaign):
        if rule.pk:
            read_again(rule)
        total = campaign.grants
        rule.name = rule.name if name is None else name
        rule.grants = rule.grants if grants is None else grants
        if not renaming:
            _refuse_if_empty(rule)
        storing.store_rule(rule, groups, funds)
        _conclude(actor, campaign, Action.RULE_SAVED, total, in_words(rule))


def remove_rule(actor: User, rule: Rule) -> None:
    campaign = rule.campaign
    require(actor, campaign, Role.CHAIR)
    with preparing(campaign):
        read_again(rule)
        if isinstance(rule, Fund):
            _refuse_if_named(rule, rule.limits.all())
        words = in_words(rule)
        rule.delete()
        _conclude(actor, campaign, Action.RULE_REMOVED, campaign.grants, words)


@dataclass(frozen=True)
class Stated:
    """A row of the rules table. Groups and funds go by their names."""

    rule: Literal["fund", "limit"]
    name: str
    grants: int
    topics: Sequence[str] = ()
    students: Sequence[str] = ()
    funds: Sequence[str] = ()


def stated_rules(campaign: Campaign) -> list[Stated]:
    """All of them, hidden or not, as `replace_rules` takes them."""
    return [
        Stated(
            "limit" if isinstance(rule, Limit) else "fund",
            rule.name,
            rule.grants,
            tuple(map(str, rule.topic_groups)),
            tuple(map(str, rule.student_groups)),
            tuple(map(str, rule.funds.all())) if isinstance(rule, Limit) else (),
        )
        for rule in (*funds_of(campaign), *limits_of(campaign))
    ]


def replace_rules(actor: User, campaign: Campaign, stated: Sequence[Stated]) -> None:
    """These become all the rules. One that keeps its name keeps its id. The groups must exist."""
    require(actor, campaign, Role.CHAIR)
    with preparing(campaign):
        total = campaign.grants
        old: dict[tuple[str, str], Rule] = {
            (str(rule._meta.model_name), match_key(rule.name)): rule
            for rule in (*campaign.limits.all(), *campaign.funds.all())
        }
        rows = sorted(stated, key=lambda row: row.rule == "limit")
        rules = []
        for row in rows:
            model = Fund if row.rule == "fund" else Limit
            rule = old.pop((row.rule, match_key(row.name)), None) or model(campaign=campaign)
            rule.name, rule.grants = row.name, row.grants
            _refuse_if_empty(rule)
            rules.append(rule)
        storing.check_rules(rules)
        for rule in old.values():
            rule.delete()
        named: dict[tuple[str, str], Any] = {
            (group.kind, match_key(group.name)): group for group in campaign.groups.all()
        }
        for row, rule in zip(rows, rules, strict=True):
            rule.save()
            named[row.rule, match_key(row.name)] = rule
            topics = _find(named, "topics", row.topics)
            rule.groups.set(topics + _find(named, "students", row.students))
            if isinstance(rule, Limit):
                rule.funds.set(_find(named, "fund", row.funds))
        words = "\n".join(map(in_words, [*funds_of(campaign), *limits_of(campaign)]))
        _conclude(actor, campaign, Action.RULES_REPLACED, total, words)


def _find(named: dict[tuple[str, str], Any], kind: str, names: Sequence[str]) -> list[Any]:
    for name in names:
        if (kind, match_key(name)) not in named:
            problem = {
                "fund": _("There is no fund called “%(name)s”."),
                "topics": _("There is no group of topics called “%(name)s”."),
                "students": _("There is no group of students called “%(name)s”."),
            }[kind]
            raise ValidationError(problem % {"name": name}, code="unknown")
    return [named[kind, match_key(name)] for name in names]


def _refuse_if_empty(rule: Rule) -> None:
    if isinstance(rule, Fund) and rule.grants == 0:
        raise ValidationError({"grants": _("A fund needs at least one grant.")})


def _refuse_if_named(thing: Group | Fund, rules: Iterable[Rule]) -> None:
    """A rule that lost its last group, or its last fund, would concern them all."""
    if names := ", ".join(map(str, rules)):
        problem = _("“%(name)s” is named by other rules. Change these first: %(rules)s.")
        raise ValidationError(problem % {"name": thing.name, "rules": names}, code="in-use")


def _conclude(actor: User, campaign: Campaign, action: Action, total: int, note: str) -> None:
    storing.store_total(campaign)
    log(
        campaign,
        actor,
        action,
        before={"grants": total},
        after={"grants": campaign.grants},
        note=note,
    )
