from copy import copy
from functools import partial

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from grants.accounts.access import Request
from grants.campaigns import services
from grants.campaigns.access import JURY, campaigns_of, for_roles, saves_under_lock
from grants.campaigns.forms import InvitationForm, NewCampaignForm, SettingsForm
from grants.campaigns.models import Campaign, Role
from grants.site.forms import confirmation_page, form_page, posted, submitted


def home(request: Request) -> HttpResponse:
    user = request.user
    applications = list(user.students.select_related("campaign"))
    if len(applications) == 1 and not user.is_staff:
        return redirect("answers:status", applications[0].campaign_id)
    context = {
        "applications": applications,
        "campaigns": campaigns_of(user).select_related("run"),
        "seats": set(user.memberships.values_list("campaign", flat=True)),
        "supervised": set(user.supervisors.values_list("campaign", flat=True)),
    }
    return render(request, "campaigns/home.html", context)


def create(request: Request) -> HttpResponse:
    if not request.user.may_create_campaigns:
        raise PermissionDenied
    form = NewCampaignForm(posted(request), initial={"language": get_language()})
    if form.is_valid():
        campaign = services.create_campaign(
            request.user, blind_scoring=True, chair_edits_applications=True, **form.cleaned_data
        )
        return redirect("dashboard:home", campaign.pk)
    return form_page(request, form, "campaigns/new.html")


@for_roles(Role.CHAIR)
@saves_under_lock
def settings(request: Request, campaign: Campaign) -> HttpResponse:
    form = SettingsForm(posted(request), instance=copy(campaign))
    if submitted(form, partial(services.update_campaign, request.user, campaign)):
        messages.success(request, _("The settings are saved."))
        return redirect("dashboard:home", campaign.pk)
    return form_page(request, form, "campaigns/settings.html", campaign=campaign)


@for_roles(*JURY)
def members(request: Request, campaign: Campaign) -> HttpResponse:
    form = InvitationForm(posted(request))
    if submitted(form, partial(services.invite_member, request.user, campaign)):
        messages.success(request, _("Invited."))
        return redirect("campaign-members", campaign.pk)
    seats = campaign.members.select_related("user")
    return form_page(request, form, "campaigns/members.html", campaign=campaign, members=seats)


@for_roles(Role.CHAIR)
def remove_member(request: Request, campaign: Campaign, member_id: int) -> HttpResponse:
    member = get_object_or_404(campaign.members, pk=member_id)
    back = reverse("campaign-members", args=[campaign.pk])
    return confirmation_page(
        request,
        partial(services.remove_member, request.user, member),
        title=_("Remove %(name)s from the jury?") % {"name": member},
        intro=_("They will no longer see this campaign. The log keeps what they did."),
        button=_("Remove from the jury"),
        danger=True,
        back=back,
        then=reverse("home") if member.user == request.user else back,
    )


def open_calls(request: HttpRequest) -> dict[str, object]:
    """For any template: the public campaigns that take applications. Queried only if read."""
    now = timezone.now()
    public = Campaign.objects.filter(is_public=True, launched_at=None)
    return {"open_calls": public.filter(applications_open__lte=now, applications_close__gte=now)}
