"""Checks and writes. Call these under the lock, from a service that checks the role and logs."""

from collections.abc import Collection, Iterable, Sequence

from django.core.exceptions import ValidationError
from django.db.models import Sum
from django.utils.translation import gettext as _

from grants.campaigns.models import Campaign
from grants.campaigns.models.campaign import MAX_GRANTS
from grants.sheets.limits import MAX_FUNDS, MAX_GROUPS, MAX_RULES
from grants.sheets.text import line, match_key
from grants.site.refusals import just_removed
from students.funding.models import Fund, Group, Limit, Rule


def tidy_name(name: str) -> str:
    if ";" in name:
        problem = _("A name cannot hold a semicolon, which separates names in a spreadsheet.")
        raise ValidationError({"name": problem})
    return line(name)


def store_group(group: Group) -> None:
    group.name = tidy_name(group.name)
    group.clean_fields(exclude=["campaign"])
    others = group.campaign.groups.filter(kind=group.kind).exclude(pk=group.pk)
    if _is_among(group.name, others.values_list("name", flat=True)):
        problem = _("There is already a group called “%(name)s”.") % {"name": group.name}
        raise ValidationError({"name": problem})
    if others.count() >= MAX_GROUPS:
        raise too_many_groups()
    group.save()


def too_many_groups() -> ValidationError:
    problem = _("A campaign can have at most %(most)s groups of each kind.") % {"most": MAX_GROUPS}
    return ValidationError(problem, code="too-many")


def groups_named(campaign: Campaign, kind: str, names: Collection[str]) -> dict[str, Group]:
    """The group of each name, whatever its capitals. One that is missing is made, hidden."""
    known = {match_key(group.name): group for group in campaign.groups.filter(kind=kind)}
    new: dict[str, Group] = {}
    for name in names:
        if (key := match_key(name)) not in known and key not in new:
            new[key] = Group(campaign=campaign, kind=kind, name=tidy_name(name))
            new[key].clean_fields(exclude=["campaign"])
    if len(known) + len(new) > MAX_GROUPS:
        raise too_many_groups()
    Group.objects.bulk_create(new.values())
    known |= new
    return {name: known[match_key(name)] for name in names}


def store_members(
    group: Group, add: Collection[int] = (), remove: Collection[int] = ()
) -> tuple[int, int]:
    """By the ids of topics or of students. Returns how many came, and how many left."""
    present = set(group.members.values_list("pk", flat=True))
    coming, leaving = set(add) - present, (set(remove) & present) - set(add)
    if coming and coming - set(getattr(group.campaign, group.kind).values_list("pk", flat=True)):
        raise just_removed()
    group.members.add(*coming)
    group.members.remove(*leaving)
    return len(coming), len(leaving)


def store_rule(
    rule: Rule, groups: Iterable[Group] | None = None, funds: Iterable[Fund] | None = None
) -> None:
    """None leaves its groups, or a limit's funds, as they are. Then call `store_total`."""
    campaign = rule.campaign
    others = [
        each
        for each in (*campaign.funds.all(), *campaign.limits.all())
        if not (rule.pk and each == rule)
    ]
    check_rules([*others, rule])
    rule.save()
    if groups is not None:
        rule.groups.set(_still_in(campaign, "groups", groups))
    if funds is not None and isinstance(rule, Limit):
        rule.funds.set(_still_in(campaign, "funds", funds))


def check_rules(rules: Sequence[Rule]) -> None:
    """All of a campaign's rules, as they are to be."""
    funds = sum(isinstance(rule, Fund) for rule in rules)
    if funds > MAX_FUNDS:
        problem = _("A campaign can have at most %(most)s funds.") % {"most": MAX_FUNDS}
        raise ValidationError(problem, code="too-many")
    if len(rules) + (not funds) > MAX_RULES:  # the single pool counts as a fund
        problem = _("A campaign can have at most %(most)s funds and limits.") % {"most": MAX_RULES}
        raise ValidationError(problem, code="too-many")
    seen = set()
    for rule in rules:
        rule.name = tidy_name(rule.name)
        rule.clean_fields(exclude=["campaign"])
        if (key := match_key(rule.name)) in seen:
            problem = _("There is already a fund or a limit called “%(name)s”.")
            raise ValidationError({"name": problem % {"name": rule.name}})
        seen.add(key)


def store_total(campaign: Campaign) -> None:
    """Without a fund, the campaign keeps the number that it had, as one pool."""
    total = campaign.funds.aggregate(total=Sum("grants"))["total"]
    if total is None:
        return
    if total > MAX_GRANTS:
        problem = _("The funds can have at most %(most)s grants in all.") % {"most": MAX_GRANTS}
        raise ValidationError({"grants": problem})
    campaign.grants = total
    campaign.save(update_fields=["grants"])


def _is_among(name: str, others: Iterable[str]) -> bool:
    return match_key(name) in map(match_key, others)


def _still_in(campaign: Campaign, kind: str, rows: Iterable[Group | Fund]) -> set[int]:
    """To drop one in silence could turn "only these" into "all"."""
    ids = {row.pk for row in rows}
    if ids and ids - set(getattr(campaign, kind).values_list("pk", flat=True)):
        raise just_removed()
    return ids
