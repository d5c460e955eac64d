"""How every request is signed in, limited, read and paged."""

from collections.abc import Iterable, Mapping
from typing import IO, TYPE_CHECKING, Any

from django.conf import settings
from django.utils import timezone, translation
from django.utils.translation import gettext as _
from rest_framework import exceptions, parsers
from rest_framework.authentication import BaseAuthentication
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.pagination import PageNumberPagination
from rest_framework.renderers import BaseRenderer
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

from grants.accounts.limits import count_in_minute
from grants.accounts.models import User
from grants.site.http import client_address
from jury.api.models import Token
from jury.api.tokens.services import count_call, token_for

if TYPE_CHECKING:
    from rest_framework.views import APIView  # which imports this module, through the settings


class BearerToken(BaseAuthentication):
    """The only way in. A browser's session does not count, so no request can be forged."""

    def authenticate(self, request: Request) -> tuple[User, Token]:
        scheme, _space, secret = request.headers.get("Authorization", "").partition(" ")
        is_bearer = scheme.lower() == "bearer"
        token = token_for(secret.strip()) if is_bearer else None
        if token is None:
            _count_stranger(request)
            if not is_bearer:
                message = _("Send a token in the header “Authorization: Bearer …”.")
                raise exceptions.NotAuthenticated(message)
            raise exceptions.AuthenticationFailed(_("This token is unknown, or was revoked."))
        if token.user.language:
            translation.activate(token.user.language)
        return token.user, token

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


def _count_stranger(request: Request) -> None:
    """By network address. A valid token from the same one is not held up."""
    now = timezone.now()
    if not count_in_minute("api", client_address(request), now, settings.API_CALLS_A_MINUTE):
        raise exceptions.Throttled(60 - now.second)


class CallsAMinute(BaseThrottle):
    def allow_request(self, request: Request, view: "APIView") -> bool:
        self.now = timezone.now()
        return not isinstance(request.auth, Token) or count_call(request.auth, self.now)

    def wait(self) -> int:
        return 60 - self.now.second


class JSONParser(parsers.JSONParser):
    def parse(
        self,
        stream: IO[Any],
        media_type: str | None = None,
        parser_context: Mapping[str, Any] | None = None,
    ) -> dict[str, Any]:
        try:
            return super().parse(stream, media_type, parser_context)
        except RecursionError:
            raise exceptions.ParseError(_("The JSON is nested too deeply.")) from None


class AlwaysJSON(DefaultContentNegotiation):
    def select_renderer(
        self, request: Request, renderers: Iterable[BaseRenderer], format_suffix: str | None = None
    ) -> tuple[BaseRenderer, str]:
        (renderer,) = renderers
        return renderer, renderer.media_type


class Paging(PageNumberPagination):
    page_size = 100
    max_page_size = 500
    page_size_query_param = "page_size"
    page_query_description = "The number of the page, from 1."
    page_size_query_description = f"{page_size} if left out, and {max_page_size} at most."
