"""The public page, and the way from it to an application."""

from functools import partial

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from grants.accounts.access import Request
from grants.accounts.forms import AddressForm
from grants.accounts.links import LIFETIME
from grants.accounts.services import keep_language
from grants.campaigns.models import Campaign
from grants.site.forms import form_page, posted, submitted
from grants.site.http import client_address, page_of
from students import services
from students.accounts import staff_addresses
from students.forms import NameForm
from students.referees.models import ReferenceTerms
from students.selectors import find_topics

TYPED_ADDRESS = "sign-up-address"


@login_not_required
def call(request: HttpRequest, campaign_id: int) -> HttpResponse:
    campaign = _public(campaign_id)
    form = AddressForm(posted(request))
    if submitted(form, partial(services.sign_up, campaign, client=client_address(request))):
        request.session[TYPED_ADDRESS] = form.cleaned_data["email"]
        return redirect("applications:link-sent", campaign.pk)
    topics = find_topics(campaign.topics.approved(), request.GET.get("q", ""))
    user_id = request.user.pk
    return form_page(
        request,
        form,
        "applications/call.html",
        campaign=campaign,
        page=page_of(request, topics),
        requirements=campaign.requirements.all(),
        questions=campaign.questions.all(),
        reference_terms=ReferenceTerms.of(campaign),
        is_student=bool(user_id) and campaign.students.filter(user=user_id).exists(),
    )


@login_not_required
def link_sent(request: HttpRequest, campaign_id: int) -> HttpResponse:
    context = {
        "campaign": _public(campaign_id),
        "address": request.session.pop(TYPED_ADDRESS, ""),  # unproved, so not kept
        "days": LIFETIME.days,
    }
    return render(request, "applications/link_sent.html", context)


def start(request: Request, campaign_id: int) -> HttpResponse:
    """Where the mailed link leads: by now the address is proved."""
    if request.user.students.filter(campaign__pk=campaign_id).exists():
        return redirect("applications:application", campaign_id)
    campaign = _public(campaign_id)
    form = NameForm(posted(request), initial={"name": request.user.name})
    if submitted(form, partial(services.enrol, request.user, campaign)):
        keep_language(request.user)
        return redirect("applications:application", campaign.pk)
    is_staff = request.user.email in staff_addresses(campaign)
    return form_page(request, form, "applications/start.html", campaign=campaign, is_staff=is_staff)


def _public(campaign_id: int) -> Campaign:
    return get_object_or_404(Campaign, pk=campaign_id, is_public=True)
