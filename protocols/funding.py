"""A campaign's funds and limits as the engine takes them, and what it says of them, in words."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from grants.campaigns.models import Campaign
from protocols import engine
from protocols.labels import PROTOCOLS
from students.funding.models import Group, Rule
from students.funding.selectors import Discretion, funds_of, limits_of

MOST_TOLD = 5


def rules_of(campaign: Campaign) -> engine.Rules | None:
    """With only the groups that a rule names, since a run's input can never be erased."""
    funds = [engine.Fund(f.pk, f.grants, *scope_of(f)) for f in funds_of(campaign)]
    limits = [
        engine.Limit(m.pk, m.grants, *scope_of(m), tuple(fund.pk for fund in m.funds.all()))
        for m in limits_of(campaign)
    ]
    if not funds and not limits:
        return None
    named = {group for rule in (*funds, *limits) for group in (*rule.topics, *rule.students)}
    return engine.Rules(
        funds=tuple(funds) or (engine.Fund(engine.POOL, campaign.grants),),
        limits=tuple(limits),
        topic_groups=groups_by_member(campaign, Group.Kind.TOPICS, named),
        student_groups=groups_by_member(campaign, Group.Kind.STUDENTS, named),
    )


def groups_by_member(
    campaign: Campaign, kind: str, among: Iterable[int]
) -> dict[int, tuple[int, ...]]:
    found = defaultdict(list)
    rows = campaign.groups.filter(kind=kind, pk__in=list(among)).values_list(kind, "pk")
    for member, group in sorted(row for row in rows if row[0]):
        found[member].append(group)
    return {member: tuple(groups) for member, groups in found.items()}


def scope_of(rule: Rule) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """The ids of its groups of topics, then of students."""
    return tuple(g.pk for g in rule.topic_groups), tuple(g.pk for g in rule.student_groups)


def crossings_told(discretion: Discretion, crossings: Sequence[engine.Crossing]) -> list[str]:
    """A sentence for each of the first few, naming only the rules that the reader may know of."""
    campaign = discretion.campaign
    names = {
        engine.Fund: {fund.pk: fund.name for fund in discretion.funds()},
        engine.Limit: {limit.pk: limit.name for limit in discretion.limits()},
    }

    def name(rule: engine.Fund | engine.Limit | engine.Cap) -> str:
        if isinstance(rule, engine.Cap):
            supervisor = campaign.supervisors.filter(pk=rule.supervisor).first()
            return _("The cap of %(name)s") % {"name": supervisor}
        if known := names[type(rule)].get(rule.id):
            return _("“%(name)s”") % {"name": known}
        return _("A rule that only the chair can see")

    sentences = {
        engine.Cause.STUDENTS: _("%(rule)s concerns some students and not others."),
        engine.Cause.FUNDS: _("%(rule)s counts several funds, but not all."),
        engine.Cause.OVERLAP: _("%(rule)s has topics both inside and outside of: %(other)s."),
    }
    told = [
        sentences[cause] % {"rule": name(rules[0]), "other": name(rules[-1])}
        for cause, rules in crossings[:MOST_TOLD]
    ]
    if len(crossings) > MOST_TOLD:
        told.append(_("More rules cross: %(count)s.") % {"count": len(crossings) - MOST_TOLD})
    return list(dict.fromkeys(told))


def refusal_of(discretion: Discretion, refused: engine.Refused) -> ValidationError:
    """Why a run cannot start, or go on, under this protocol and these rules."""
    if not isinstance(refused, engine.Unsuitable):
        return ValidationError(_(refused.message) % refused.params, code="refused")
    names = {"protocol": PROTOCOLS[refused.protocol].name, "other": PROTOCOLS["rolling"].name}
    if not refused.crossings:
        message = _("%(protocol)s is only for one open fund with no limit.") % names
        return ValidationError(message, code="one-fund-only")
    message = _("%(protocol)s cannot be used, because rules cross. Use %(other)s.") % names
    told = crossings_told(discretion, refused.crossings)
    return ValidationError(" ".join([message, *told]), code="rules-cross")
