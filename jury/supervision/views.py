from functools import partial

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from grants.accounts.access import Request
from grants.campaigns.access import for_roles, saves_under_lock
from grants.campaigns.models import Campaign, Role, Topic
from grants.site.database.folding import matching
from grants.site.forms import confirmation_page, form_page, posted, submitted
from grants.site.http import page_of
from jury.preparation.forms import ProposalForm
from jury.preparation.views.guards import before_launch
from jury.supervision import selectors, services
from jury.supervision.forms import OpinionForm
from students.models import Opinion


@for_roles(Role.SUPERVISOR)
def home(request: Request, campaign: Campaign) -> HttpResponse:
    page = page_of(request, selectors.own_topics_with_progress(request.user, campaign))
    funded = selectors.funded_on(campaign, page)
    rows = [(topic, funded.get(topic.pk)) for topic in page]
    context = {"campaign": campaign, "page": page, "rows": rows}
    return render(request, "supervision/home.html", context)


@for_roles(Role.SUPERVISOR)
@before_launch
@saves_under_lock
def propose(request: Request, campaign: Campaign, topic_id: int | None = None) -> HttpResponse:
    topic = None if topic_id is None else _own_topic(request, campaign, topic_id)
    form = ProposalForm(posted(request), initial=forms.model_to_dict(topic) if topic else None)
    if submitted(form, partial(services.propose_topic, request.user, campaign, topic)):
        messages.success(
            request, _("The topic is proposed. We will mail you the chair’s decision.")
        )
        return redirect(_home(campaign))
    return form_page(
        request,
        form,
        title=_("Propose a topic"),
        intro=_("Students see it once the chair has approved it. Until then you can change it."),
        button=_("Propose the topic"),
        back=_home(campaign),
    )


@for_roles(Role.SUPERVISOR)
@before_launch
def remove(request: Request, campaign: Campaign, topic_id: int) -> HttpResponse:
    topic = _own_topic(request, campaign, topic_id)
    return confirmation_page(
        request,
        partial(services.remove_proposal, request.user, topic),
        template="preparation/remove_topic.html",
        title=_("Remove the topic “%(title)s”?") % {"title": topic},
        applicants=topic.candidacies.count(),
        button=_("Remove the topic"),
        danger=True,
        success=_("The topic is removed."),
        back=_home(campaign),
    )


@for_roles(Role.SUPERVISOR)
def applicants(request: Request, campaign: Campaign, topic_id: int) -> HttpResponse:
    topic = _own_topic(request, campaign, topic_id)
    found = matching(selectors.applicants_to(topic), request.GET.get("q", ""), "student__name")
    page = page_of(request, found)
    given = topic.opinions.filter(student__in=[candidacy.student_id for candidacy in page])
    opinions = {opinion.student_id: opinion for opinion in given}
    context = {
        "campaign": campaign,
        "topic": topic,
        "page": page,
        "funded": selectors.funded_on(campaign, [topic]).get(topic.pk),
        "rows": [(candidacy.student, opinions.get(candidacy.student_id)) for candidacy in page],
    }
    return render(request, "supervision/applicants.html", context)


@for_roles(Role.SUPERVISOR)
@saves_under_lock
def applicant(request: Request, campaign: Campaign, topic_id: int, student_id: int) -> HttpResponse:
    # The address names no candidacy: imported ones are numbered in the order of the ranks.
    topic = _own_topic(request, campaign, topic_id)
    candidacy = get_object_or_404(selectors.applicants_to(topic), student__pk=student_id)
    opinion = topic.opinions.filter(student=candidacy.student).first()
    form = OpinionForm(posted(request), initial=forms.model_to_dict(opinion or Opinion()))
    if submitted(form, partial(services.give_opinion, request.user, candidacy)):
        messages.success(request, _("Your opinion is saved."))
        return redirect("supervision:applicants", campaign.pk, topic.pk)
    return form_page(
        request,
        form,
        "supervision/applicant.html",
        campaign=campaign,
        topic=topic,
        student=candidacy.student,
        opinion=opinion,
    )


def _own_topic(request: Request, campaign: Campaign, topic_id: int) -> Topic:
    return get_object_or_404(selectors.own_topics(request.user, campaign), pk=topic_id)


def _home(campaign: Campaign) -> str:
    return reverse("supervision:home", args=[campaign.pk])
