from functools import partial

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from grants.accounts.access import Request
from grants.campaigns.access import JURY, for_roles, is_chair, saves_under_lock
from grants.campaigns.models import Campaign, Role
from grants.site.forms import confirmation_page, form_page, posted, submitted
from grants.site.http import page_of
from jury.preparation import selectors, services
from jury.preparation.forms import InvitedSupervisorForm, SupervisorForm
from jury.preparation.views.guards import before_launch


@for_roles(*JURY)
def supervisors(request: Request, campaign: Campaign) -> HttpResponse:
    page = page_of(request, selectors.supervisors_of(campaign, request.GET.get("q", "")))
    return render(request, "preparation/supervisors.html", {"campaign": campaign, "page": page})


@for_roles(*JURY)
@before_launch
@saves_under_lock
def edit(request: Request, campaign: Campaign, supervisor_id: int | None = None) -> HttpResponse:
    supervisor, initial = None, {}
    if supervisor_id is not None:
        supervisor = get_object_or_404(campaign.supervisors, pk=supervisor_id)
        email = supervisor.user.email if supervisor.user else ""
        initial = {"name": supervisor.name, "cap": supervisor.cap, "email": email}
    form_class = InvitedSupervisorForm if is_chair(request.user, campaign) else SupervisorForm
    form = form_class(posted(request), initial=initial)
    if submitted(form, partial(services.save_supervisor, request.user, campaign, supervisor)):
        messages.success(request, _saved(initial.get("email"), form.cleaned_data.get("email")))
        return redirect(_list(campaign))
    title = _("Edit a supervisor") if supervisor else _("Add a supervisor")
    return form_page(request, form, title=title, button=_("Save"), back=_list(campaign))


@for_roles(Role.CHAIR)
@before_launch
def invite(request: Request, campaign: Campaign, supervisor_id: int) -> HttpResponse:
    supervisor = get_object_or_404(campaign.supervisors, pk=supervisor_id)
    return confirmation_page(
        request,
        partial(services.invite_supervisor, request.user, supervisor),
        title=_("Mail an invitation to %(name)s?") % {"name": supervisor},
        intro=_("Its link lets them propose topics and read the applications to their own."),
        button=_("Send the invitation"),
        success=_("Invited."),
        back=_list(campaign),
    )


@for_roles(*JURY)
@before_launch
def remove(request: Request, campaign: Campaign, supervisor_id: int) -> HttpResponse:
    supervisor = get_object_or_404(campaign.supervisors, pk=supervisor_id)
    return confirmation_page(
        request,
        partial(services.remove_supervisor, request.user, supervisor),
        title=_("Remove the supervisor %(name)s?") % {"name": supervisor},
        intro=_("Their topics and opinions stay. The topics then have no supervisor and no cap."),
        button=_("Remove the supervisor"),
        danger=True,
        success=_("The supervisor is removed."),
        back=_list(campaign),
    )


def _saved(old_address: object, address: str | None) -> str:
    if address and address.lower() != old_address:
        said = _("The supervisor is saved, and an invitation is on its way to %(address)s.")
        return said % {"address": address}
    return _("The supervisor is saved.")


def _list(campaign: Campaign) -> str:
    return reverse("preparation:supervisors", args=[campaign.pk])
