from functools import partial
from typing import Any

from django import forms
from django.conf import settings
from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from grants.accounts.access import Request
from grants.campaigns.access import JURY, for_roles, saves_under_lock
from grants.campaigns.models import Campaign, Role, Topic
from grants.site.forms import confirmation_page, form_page, posted, submitted
from grants.site.http import page_of
from jury.preparation import selectors, services
from jury.preparation.forms import RejectionForm, TopicForm
from jury.preparation.views.guards import before_launch
from jury.scoring.recusal import sight_of


@for_roles(*JURY)
def topics(request: Request, campaign: Campaign) -> HttpResponse:
    found = selectors.topics_of(campaign, request.GET.get("q", ""), request.GET.get("show", ""))
    context = {
        "campaign": campaign,
        "sight": sight_of(request.user, campaign),
        "page": page_of(request, found),
        "statuses": Topic.Status.choices,
        "proposals": campaign.topics.filter(status=Topic.Status.PROPOSED).count(),
        "public_address": settings.SITE_URL + reverse("applications:call", args=[campaign.pk]),
    }
    return render(request, "preparation/topics.html", context)


@for_roles(*JURY)
@before_launch
@saves_under_lock
def edit(request: Request, campaign: Campaign, topic_id: int | None = None) -> HttpResponse:
    topic = None if topic_id is None else get_object_or_404(campaign.topics, pk=topic_id)

    @transaction.atomic
    def save(new_supervisor: str, cap: int | None, **fields: Any) -> None:
        if new_supervisor:
            fields["supervisor"] = services.save_supervisor(
                request.user, campaign, name=new_supervisor, cap=cap
            )
        services.save_topic(request.user, campaign, topic, **fields)

    initial = forms.model_to_dict(topic) if topic else None
    form = TopicForm(campaign, posted(request), initial=initial)
    if submitted(form, save):
        messages.success(request, _("The topic is saved."))
        return redirect(request.path if "again" in request.POST else _list(campaign))
    return form_page(request, form, "preparation/topic_form.html", campaign=campaign, topic=topic)


@for_roles(*JURY)
@before_launch
def remove(request: Request, campaign: Campaign, topic_id: int) -> HttpResponse:
    topic = get_object_or_404(campaign.topics, pk=topic_id)
    return confirmation_page(
        request,
        partial(services.remove_topic, request.user, topic),
        template="preparation/remove_topic.html",
        title=_("Remove the topic “%(title)s”?") % {"title": topic},
        applicants=topic.candidacies.count(),
        button=_("Remove the topic"),
        danger=True,
        success=_("The topic is removed."),
        back=_list(campaign),
    )


@for_roles(Role.CHAIR)
@before_launch
def approve(request: Request, campaign: Campaign, topic_id: int) -> HttpResponse:
    topic = get_object_or_404(campaign.topics, pk=topic_id)
    form = forms.Form(posted(request))
    if submitted(form, partial(services.approve_topic, request.user, topic)):
        messages.success(request, _("“%(title)s” is approved.") % {"title": topic})
        return _next_proposal(campaign)
    return form_page(request, form, "preparation/approve.html", campaign=campaign, topic=topic)


@for_roles(Role.CHAIR)
@before_launch
def reject(request: Request, campaign: Campaign, topic_id: int) -> HttpResponse:
    topic = get_object_or_404(campaign.topics, pk=topic_id)
    form = RejectionForm(posted(request))
    if submitted(form, partial(services.reject_topic, request.user, topic)):
        messages.success(request, _("“%(title)s” is turned down.") % {"title": topic})
        return _next_proposal(campaign)
    return form_page(
        request,
        form,
        title=_("Turn down “%(title)s”?") % {"title": topic},
        intro=_("The supervisor is told by mail, and can rework the topic and propose it again."),
        button=_("Turn the topic down"),
        danger=True,
        back=_list(campaign),
    )


def _next_proposal(campaign: Campaign) -> HttpResponse:
    if topic := campaign.topics.filter(status=Topic.Status.PROPOSED).first():
        return redirect("preparation:approve-topic", campaign.pk, topic.pk)
    return redirect(_list(campaign))


def _list(campaign: Campaign) -> str:
    return reverse("preparation:topics", args=[campaign.pk])
