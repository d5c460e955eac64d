from functools import partial

from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from grants.accounts.access import Request
from grants.campaigns.access import for_roles
from grants.campaigns.models import Campaign, Role
from grants.site.forms import confirmation_page, form_page, posted, submitted
from grants.site.http import download
from jury.publications import editions, services
from jury.publications.document import pdf_of
from jury.publications.doubts import doubts_of
from jury.publications.forms import PublicationForm
from protocols.access import run_of


@for_roles(Role.CHAIR)
def publish(request: Request, campaign: Campaign) -> HttpResponse:
    run = run_of(campaign)
    if run is None:
        return redirect("results:home", campaign.pk)
    last = campaign.publications.values("by", "note").first()
    form = PublicationForm(posted(request), initial={**(last or {})})
    is_filled = form.is_valid()
    choices = dict(form.cleaned_data) if is_filled else {}
    seen = request.POST.get("publish")
    if seen and submitted(form, partial(services.publish, request.user, campaign, seen=seen)):
        messages.success(request, _("The lists are published."))
        return redirect("publications:publish", campaign.pk)
    context: dict[str, object] = {"campaign": campaign, "site_url": settings.SITE_URL}
    if is_filled:
        edition = editions.draft(campaign, editions.public_lists(run), **choices)
        if "pdf" in request.POST:
            return download(pdf_of(edition), "lists-preview.pdf")
        context |= {"edition": edition, **doubts_of(campaign, edition)}
    return form_page(request, form, "publications/publish.html", **context)


@for_roles(Role.CHAIR)
def read(request: Request, campaign: Campaign, edition: int) -> HttpResponse:
    """Also one that was taken down."""
    publication = get_object_or_404(campaign.publications, edition=edition)
    context = {
        "campaign": campaign,
        "publication": publication,
        "edition": editions.stored(publication),
    }
    return render(request, "publications/read.html", context)


@for_roles(Role.CHAIR)
def take_down(request: Request, campaign: Campaign, edition: int) -> HttpResponse:
    publication = get_object_or_404(campaign.publications, edition=edition)
    return confirmation_page(
        request,
        partial(services.take_down, request.user, publication),
        title=_("Take down list no. %(number)s?") % {"number": edition},
        intro=_(
            "Its page and its PDF will no longer be public, though people may have kept a copy. "
            "You need not take a list down to publish a newer one."
        ),
        button=_("Take it down"),
        danger=True,
        success=_("The list is no longer public."),
        back=reverse("publications:publish", args=[campaign.pk]),
    )
