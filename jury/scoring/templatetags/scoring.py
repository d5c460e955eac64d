"""The menu of the Values section: a tab for each kind of work, and under it that tab's pages."""

from dataclasses import dataclass
from typing import Any

from django import template
from django.urls import reverse
from django.utils.translation import gettext as _

from grants.campaigns.models import Campaign
from jury.scoring.values import by_criteria

register = template.Library()


@dataclass(frozen=True)
class Tab:
    label: str
    pages: dict[str, str]  # labels by address

    @property
    def url(self) -> str:
        return next(iter(self.pages))


@register.inclusion_tag("scoring/menu.html", takes_context=True)
def values_menu(context: template.Context) -> dict[str, Any]:
    request = context["request"]
    tabs = _tabs(request.campaign, chair="chair" in request.roles)
    current = next((tab for tab in tabs if request.path.startswith(tuple(tab.pages))), None)
    return {"request": request, "tabs": tabs, "current": current}


def _tabs(campaign: Campaign, *, chair: bool) -> list[Tab]:
    def alone(name: str, label: str) -> Tab:
        return group(label, {name: label})

    def group(label: str, pages: dict[str, str]) -> Tab:
        return Tab(label, {reverse(name, args=[campaign.pk]): text for name, text in pages.items()})

    scored = by_criteria(campaign)
    tabs = [alone("scoring:queue", _("My scores"))] if scored else []
    if scored and chair:
        jurors = {
            "scoring:progress": _("Progress"),
            "assignments:home": _("Assignments"),
            "scoring:conflicts": _("Conflicts"),
        }
        meeting = {"meeting:home": _("Candidates"), "scoring:disagreements": _("Disagreements")}
        tabs += [group(_("Who scores"), jurors), group(_("Meeting"), meeting)]
        if campaign.stages.exists():
            tabs.append(alone("stages:home", _("Stages")))
    else:
        tabs.append(alone("scoring:conflicts", _("Conflicts")))
        if scored:
            tabs.append(alone("meeting:home", _("Meeting")))
    if campaign.slots.exists():
        tabs.append(alone("timetable:own", _("Interviews")))
    method = {"scoring:method": _("How values are set"), "scoring:order": _("Tie-break")}
    return [*tabs, group(_("Method"), method)]
