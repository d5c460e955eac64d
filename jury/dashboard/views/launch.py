from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.translation import gettext as _

from grants.accounts.access import Request
from grants.campaigns.access import JURY, for_roles, require
from grants.campaigns.models import Campaign, Role
from grants.site.forms import form_page, posted, submitted
from grants.site.http import page_of
from jury.dashboard import launch as launching
from jury.dashboard.forms import LaunchForm
from jury.dashboard.offers import imagine
from jury.dashboard.readiness import last_change, obstacles, stock_of
from jury.notices.selectors import untold
from jury.scoring.progress import scoring_progress
from jury.scoring.recusal import sight_of
from jury.scoring.values import by_criteria
from jury.stages.launching import stage_to_close, unsettled
from protocols import engine, labels
from protocols.deadlines import deadline_for
from students.progress import count_states

OFFERS_A_PAGE = 20


@for_roles(*JURY)
def launch(request: Request, campaign: Campaign) -> HttpResponse:
    form = LaunchForm(posted(request))
    if form.is_bound:
        require(request.user, campaign, Role.CHAIR)
    if submitted(
        form, lambda **data: launching.launch(request.user, campaign, strict=True, **data)
    ):
        messages.success(request, _("The run is launched."))
    elif not campaign.launched_at:
        return form_page(request, form, "dashboard/launch.html", **_review(request, campaign))
    elif form.errors:
        messages.error(request, " ".join(str(e) for errors in form.errors.values() for e in errors))
    return redirect("dashboard:home", campaign.pk)


def _review(request: Request, campaign: Campaign) -> dict[str, Any]:
    seen = last_change(campaign)  # first, so that it is never newer than what the page shows
    asked = request.POST.get("protocol") or request.GET.get("protocol", "")
    options = launching.options_of(request.user, campaign)
    chosen = asked if asked in options.suitable else options.usual.value
    sight = sight_of(request.user, campaign)
    stock = stock_of(campaign, sight)
    scorers = scoring_progress(request.user, campaign) if by_criteria(campaign) else []
    return {
        "campaign": campaign,
        "seen": seen,
        "whole": sight.whole,
        "stock": stock,
        "states": count_states(campaign),
        "obstacles": obstacles(campaign, stock).values(),
        "unfinished": [scorer.juror for scorer in scorers if not scorer.complete],
        "scores_missing": sum(scorer.due - scorer.done for scorer in scorers),
        "closing": next(iter(unsettled(campaign)), None) if not stage_to_close(campaign) else None,
        "untold": untold(campaign).count(),
        "for_the_total": labels.PROTOCOLS[options.usual],
        "by_merit": labels.PROTOCOLS[engine.Protocol.MERIT],
        "advanced": {
            protocol: labels.PROTOCOLS[protocol]
            for protocol in options.suitable
            if protocol not in (options.usual, engine.Protocol.MERIT)
        },
        "options": options,
        "chosen": chosen,
        "protocol": labels.PROTOCOLS[chosen],
        "fillable": min(campaign.grants, stock.competing, stock.places),
        "waves_left": max(0, (campaign.offers_end - timezone.now()).days) // campaign.answer_days,
        "deadline": deadline_for(campaign, timezone.now()),
        **(_first_offers(request, campaign, chosen) if sight.whole else {}),
    }


def _first_offers(request: Request, campaign: Campaign, protocol: str) -> dict[str, Any]:
    try:
        preview = launching.preview(request.user, campaign, protocol)
    except (ValidationError, engine.Refused):
        return {}  # read without the lock, while somebody was changing the pairs
    page = page_of(request, list((preview.offers or {}).items()), OFFERS_A_PAGE)
    return {
        "preview": preview,
        "guarantee": labels.guarantee_words(protocol, preview.guarantee),
        "page": page,
        "first_offers": imagine(campaign, dict(page.object_list)),
    }
