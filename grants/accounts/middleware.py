from django.http import HttpRequest, HttpResponse
from django.utils import translation

from grants.site.middleware import Handler


def own_language(get_response: Handler) -> Handler:
    """A language that the person chose wins over their browser's."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if request.path != "/healthz" and (language := getattr(request.user, "language", "")):
            translation.activate(language)
        return get_response(request)

    return middleware
