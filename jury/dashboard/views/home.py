"""The campaign's home: the checklist until the launch, then the run."""

from hashlib import sha256
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST
from django_htmx.http import reswap

from grants.accounts.access import Request
from grants.accounts.models import User
from grants.campaigns.access import JURY, for_roles, is_chair
from grants.campaigns.models import Campaign, Role
from jury.dashboard import following, history
from jury.dashboard.checklist import checklist
from jury.dashboard.drawing import stacked
from jury.dashboard.forms import ApprovalForm
from jury.dashboard.funding import funding_of
from jury.dashboard.offers import offers_of, rows_of
from jury.in_advance.selectors import turnout_of
from jury.notices.selectors import untold
from jury.results.selectors import by_name, mails_to_pass_on
from jury.scoring.queue import next_item, queue_of, to_do
from jury.scoring.recusal import sight_of
from jury.scoring.values import by_criteria
from protocols import approving, labels
from protocols.access import run_of
from protocols.models import Run
from protocols.standing_answers import closed_to_answers
from students.funding.selectors import discretion_of

SHOWN = 8
DRAFTS_SHOWN = 50


@for_roles(*JURY)
def home(request: Request, campaign: Campaign) -> HttpResponse:
    if run := run_of(campaign):
        return render(request, "dashboard/run.html", _live(request, run))
    context = {
        "campaign": campaign,
        "turnout": None if closed_to_answers(campaign) else turnout_of(campaign),
        "steps": checklist(request.user, campaign),
        **_own_work(request.user, campaign),
        "whole": sight_of(request.user, campaign).whole,
    }
    return render(request, "dashboard/checklist.html", context)


def _own_work(user: User, campaign: Campaign) -> dict[str, object]:
    if is_chair(user, campaign):
        return {"untold": untold(campaign).count()}
    queue = queue_of(user, campaign) if by_criteria(campaign) else []
    return {"to_do": to_do(queue), "first": next_item(queue)}


@for_roles(*JURY)
def live(request: Request, campaign: Campaign) -> HttpResponse:
    """What the page polls. While nothing changes, it is left alone."""
    context = _live(request, get_object_or_404(Run.objects.select_related(), campaign=campaign))
    if context["digest"] == request.GET.get("seen"):
        return HttpResponse(status=204)
    # The page swaps only when told to, so that it never takes in the sign-in page.
    return reswap(render(request, "dashboard/run/live.html", context), "outerHTML")


def _live(request: Request, run: Run) -> dict[str, Any]:
    campaign, sight = run.campaign, sight_of(request.user, run.campaign)
    situation, alerts = following.situation_of(run, sight), following.alerts_of(run)
    offers = offers_of(run)
    drafts = list(offers.drafts().order_by("id").values_list("pk", flat=True))
    shown_drafts = offers.drafts().filter(pk__in=drafts[:DRAFTS_SHOWN]).order_by("id")
    context = {
        "campaign": campaign,
        "run": run,
        "whole": sight.whole,
        "situation": situation,
        "protocol": labels.PROTOCOLS[run.protocol],
        "guarantee": labels.guarantee_words(run.protocol, situation.guarantee),
        "bar": stacked(situation.tally),
        "funding": funding_of(run, discretion_of(request.user, campaign))
        if run.outlook.spending
        else None,
        "alerts": alerts,
        "to_pass_on": mails_to_pass_on(campaign) if run.is_closed else 0,
        "undelivered": offers.filter(pk__in=alerts.undelivered[:SHOWN]),
        "overdue": offers.filter(pk__in=alerts.overdue[:SHOWN]),
        "unopened": offers.filter(pk__in=alerts.unopened[:SHOWN]),
        "turnout": None if run.is_closed else turnout_of(campaign),
        "draft_ids": ",".join(map(str, drafts)),
        "drafts": rows_of(shown_drafts, run.outlook),
        "awaited": offers.open().order_by("deadline", "id")[:SHOWN],
        "matching": rows_of(by_name(offers.accepted())[:SHOWN], run.outlook),
        "history": history.recent(campaign, sight, SHOWN),
    }
    html = render_to_string("dashboard/run/body.html", context, request)
    return context | {"body": html, "digest": sha256(html.encode()).hexdigest()[:16]}


@require_POST
@for_roles(Role.CHAIR)
def approve(request: Request, campaign: Campaign) -> HttpResponse:
    form = ApprovalForm(request.POST)
    offer_ids = form.cleaned_data["offers"] if form.is_valid() else ()
    try:
        approving.approve(request.user, campaign, offer_ids)
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
    else:
        messages.success(request, _("The batch is approved, and its offers are made."))
    return redirect("dashboard:home", campaign.pk)


@require_POST
@for_roles(Role.CHAIR)
def retry_mail(request: Request, campaign: Campaign) -> HttpResponse:
    following.retry_mail(request.user, campaign)
    messages.info(request, _("The mail is being tried again."))
    return redirect("dashboard:home", campaign.pk)
