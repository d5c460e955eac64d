"""What anyone may read. Search engines are asked to keep out: they would outlive an erasure."""

from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache

from grants.site.http import download
from jury.publications import editions
from jury.publications.document import pdf_of
from jury.publications.models import Publication


@login_not_required
@never_cache
def page(request: HttpRequest, campaign_id: int, edition: int | None = None) -> HttpResponse:
    every = list(Publication.objects.public().filter(campaign__pk=campaign_id))
    shown = _among(every, edition)
    context = {"edition": editions.stored(shown), "publication": shown, "every": every}
    return _unlisted(render(request, "publications/public.html", context))


@login_not_required
@never_cache
def document(request: HttpRequest, campaign_id: int, edition: int) -> HttpResponse:
    shown = _among(list(Publication.objects.public().filter(campaign__pk=campaign_id)), edition)
    return _unlisted(download(pdf_of(editions.stored(shown)), f"lists-{edition}.pdf"))


def _among(publications: list[Publication], edition: int | None) -> Publication:
    for publication in publications:
        if edition in (None, publication.edition):
            return publication
    raise Http404


def _unlisted(response: HttpResponse) -> HttpResponse:
    response["X-Robots-Tag"] = "noindex, noarchive"
    return response
