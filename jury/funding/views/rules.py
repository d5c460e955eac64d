from functools import partial

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from grants.accounts.access import Request
from grants.campaigns.access import for_roles, saves_under_lock
from grants.campaigns.models import Campaign, Role
from grants.site.forms import confirmation_page, form_page, posted, submitted
from jury.funding.forms import FundForm, LimitForm, NameForm, RuleForm
from jury.funding.services import state_rule
from jury.preparation.views.guards import before_launch
from students.funding import services
from students.funding.models import Fund, Limit, Rule
from students.funding.words import in_words


@for_roles(Role.CHAIR)
@saves_under_lock
def edit_fund(request: Request, campaign: Campaign, fund_id: int | None = None) -> HttpResponse:
    fund = get_object_or_404(campaign.funds, pk=fund_id) if fund_id else Fund(campaign=campaign)
    return _edit(request, fund, FundForm, _("Edit a fund") if fund_id else _("Add a fund"))


@for_roles(Role.CHAIR)
@saves_under_lock
def edit_limit(request: Request, campaign: Campaign, limit_id: int | None = None) -> HttpResponse:
    limit = (
        get_object_or_404(campaign.limits, pk=limit_id) if limit_id else Limit(campaign=campaign)
    )
    return _edit(request, limit, LimitForm, _("Edit a limit") if limit_id else _("Add a limit"))


def _edit(request: Request, rule: Rule, whole: type[RuleForm], title: str) -> HttpResponse:
    """After the launch, only the name can change here."""
    campaign, form = rule.campaign, NameForm(posted(request), initial={"name": rule.name})
    save, template = partial(services.save_rule, request.user, rule), "form.html"
    if not campaign.launched_at:
        form = whole(posted(request), rule)
        save, template = partial(state_rule, request.user, rule), "funding/rule.html"
    elif not rule.pk or "grants" in request.POST:
        return render(request, "preparation/too_late.html", {"campaign": campaign}, status=409)
    back = reverse("funding:rules", args=[campaign.pk])
    if submitted(form, save):
        messages.success(request, _("Saved: %(rule)s.") % {"rule": in_words(rule)})
        return redirect(back)
    return form_page(request, form, template, title=title, button=_("Save"), back=back)


@for_roles(Role.CHAIR)
@before_launch
def remove_fund(request: Request, campaign: Campaign, fund_id: int) -> HttpResponse:
    fund = get_object_or_404(campaign.funds, pk=fund_id)
    if campaign.funds.count() == 1:
        intro = _("It is the last fund. Its grants stay, open to any topic and any student.")
    else:
        intro = _("Its grants go with it. Number of grants left: %(count)s.")
        intro %= {"count": campaign.grants - fund.grants}
    return _remove(request, fund, intro)


@for_roles(Role.CHAIR)
@before_launch
def remove_limit(request: Request, campaign: Campaign, limit_id: int) -> HttpResponse:
    limit = get_object_or_404(campaign.limits, pk=limit_id)
    return _remove(request, limit, f"{in_words(limit)}.")


def _remove(request: Request, rule: Rule, intro: str) -> HttpResponse:
    return confirmation_page(
        request,
        partial(services.remove_rule, request.user, rule),
        title=_("Remove “%(name)s”?") % {"name": rule},
        intro=intro,
        button=_("Remove"),
        danger=True,
        success=_("The rule is removed."),
        back=reverse("funding:rules", args=[rule.campaign_id]),
    )
