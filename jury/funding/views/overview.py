from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect, render

from grants.accounts.access import Request
from grants.campaigns.access import JURY, for_roles
from grants.campaigns.models import Campaign, Role
from grants.site.templatetags import decimals_for
from jury.funding.effects import Effects, effects_of
from jury.funding.selectors import sized_groups
from protocols import engine
from protocols.funding import crossings_told, refusal_of
from protocols.launching import outline
from students.funding.models import Group
from students.funding.selectors import Discretion, discretion_of, has_rules
from students.funding.words import in_words


@for_roles(*JURY)
def overview(request: Request, campaign: Campaign) -> HttpResponse:
    discretion = discretion_of(request.user, campaign)
    groups = {kind: sized_groups(discretion, kind) for kind in Group.Kind.values}
    funds, limits = list(discretion.funds()), list(discretion.limits())
    named = {group.pk for rule in (*funds, *limits) for group in rule.groups.all()}
    every: list[Any] = [*groups[Group.Kind.TOPICS], *groups[Group.Kind.STUDENTS]]
    context = {
        "campaign": campaign,
        "is_chair": discretion.whole,
        "may_edit": discretion.whole and not campaign.launched_at,
        "funds": [(fund, in_words(fund)) for fund in funds],
        "limits": [(limit, in_words(limit)) for limit in limits],
        "lacks_rules": discretion.lacks_rules(),
        "groups": groups,
        "empty": [group for group in every if group.pk in named and not group.size],
        **crossings_shown(discretion),
    }
    return render(request, "funding/rules.html", context)


def crossings_shown(discretion: Discretion) -> dict[str, object]:
    """A limit on students is said to cross as it is saved, though its group is still empty."""
    competition = outline(discretion.campaign)
    if found := engine.crossings(competition):
        return {"crossings": crossings_told(discretion, found)}
    if discretion.campaign.launched_at or not competition.rules:
        return {}
    binding = (m for m in competition.rules.limits if m.students and m.grants < competition.grants)
    found = [engine.Crossing(engine.Cause.STUDENTS, (limit,)) for limit in binding]
    return {"crossings": crossings_told(discretion, found), "not_yet": True}


@for_roles(Role.CHAIR)
def effects(request: Request, campaign: Campaign) -> HttpResponse:
    if campaign.launched_at or not has_rules(campaign):
        return redirect("funding:rules", campaign.pk)
    asked = request.GET.get("from", "")
    start = int(asked) if asked.isdecimal() and len(asked) < 6 else 0
    found = effects_of(request.user, campaign)
    context: dict[str, object] = {"campaign": campaign}
    try:
        context |= _costs(found, start)
        if start and "HX-Request" in request.headers:
            return render(request, "funding/costs.html", context)
        usable = found.usable()
        context |= {"reach": found.reach(), "usable": usable, "unusable": campaign.grants - usable}
    except engine.Refused as refused:
        context["refusal"] = refusal_of(discretion_of(request.user, campaign), refused).message
    return render(request, "funding/effects.html", context)


def _costs(found: Effects, start: int) -> dict[str, object]:
    if not found.is_valued():
        return {"unvalued": True}
    costs, more = found.costs(start)
    values = (value for cost in costs for value in (cost.best, cost.without, cost.cost))
    return {"costs": costs, "more": more, "decimals": decimals_for(values)}
