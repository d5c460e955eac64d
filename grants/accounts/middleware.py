from typing import Any

from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.http import HttpRequest, HttpResponse
from django.utils import translation

from grants.accounts import links, unsent
from grants.site.middleware import Handler

OPENED_LINK = "opened-link"


def own_language(get_response: Handler) -> Handler:
    """A language that the person chose wins over their browser's."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if request.path != "/healthz" and (language := getattr(request.user, "language", "")):
            translation.activate(language)
        return get_response(request)

    return middleware


class SignInRequired(LoginRequiredMiddleware):
    """Django's guard, which would drop a form that is sent after its session has ended."""

    def process_view(self, request: HttpRequest, view: Any, *arguments: Any) -> Any:
        if request.method != "POST" or not getattr(view, "login_required", True):
            return super().process_view(request, view, *arguments)
        if not request.user.is_authenticated:
            return unsent.rescue(request) or super().process_view(request, view, *arguments)
        unsent.forget(request.user, action=request.path)
        # Someone who was signed in already went past their link. By acting, they have used it.
        if link := links.read_link(request.session.pop(OPENED_LINK, "")):
            link.spend("")
        return None
