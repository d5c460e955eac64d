from typing import Any

from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.http import HttpRequest, HttpResponse
from django.utils import translation

from grants.accounts import links, unsent
from grants.accounts.models import User
from grants.site.middleware import Handler

OPENED_LINK = "opened-link"


def own_language(get_response: Handler) -> Handler:
    """A language that the person chose wins over their browser's, which is noted for mail."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if request.path != "/healthz" and isinstance(user := request.user, User):
            if user.language:
                translation.activate(user.language)
            elif "Accept-Language" in request.headers:
                _note_language(user, translation.get_language())
        return get_response(request)

    return middleware


def _note_language(user: User, language: str) -> None:
    if user.usual_language != language:
        User.objects.filter(pk=user.pk, is_active=True).update(usual_language=language)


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
