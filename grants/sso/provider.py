"""OpenID Connect: the code flow, with state, nonce and PKCE."""

from base64 import b64encode
from typing import Any
from urllib.parse import quote_plus

from authlib.common.errors import AuthlibBaseError
from authlib.integrations.base_client import MismatchingStateError
from authlib.integrations.django_client import OAuth
from django.conf import settings
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _
from joserfc.errors import JoseError

from grants.sso.person import TIMEOUT_SECONDS, Person, explained, stale

REFUSALS = (AuthlibBaseError, JoseError, RuntimeError)
# Microsoft Entra ID never sends the first, and says with the second that it vouches for the domain.
VOUCHING = ("email_verified", "xms_edov")
YES = (True, "true", "True", "1")  # some providers send a string


def redirect_to_provider(request: HttpRequest, *, afresh: bool = False) -> HttpResponse:
    callback = settings.SITE_URL + reverse("sso:callback")
    options = {"prompt": "login"} if afresh else {}
    with explained(*REFUSALS):
        response: HttpResponse = _client().authorize_redirect(request, callback, **options)
    return response


def returning_person(request: HttpRequest) -> Person:
    if request.GET.get("error") == "access_denied":
        raise ValidationError(_("The sign-in was cancelled or refused."), code="denied")
    with explained(*REFUSALS):
        try:
            claims = _claims(request)
        except MismatchingStateError:
            raise stale() from None
        verified = next((claims[name] in YES for name in VOUCHING if name in claims), False)
        return Person.from_claims(_issuer(), claims["sub"], claims.get("email") if verified else "")


def _claims(request: HttpRequest) -> dict[str, Any]:
    client = _client()
    expected = {
        "iss": {"values": [_issuer(), _issuer() + "/"]},
        "aud": {"values": [settings.OIDC_CLIENT_ID]},
    }
    token = client.authorize_access_token(request, claims_options=expected)
    if "id_token" not in token:
        raise ValueError("the provider gave no ID token")
    claims = dict(token["userinfo"])
    is_whole = claims.get("email") and not claims.keys().isdisjoint(VOUCHING)
    if is_whole or "userinfo_endpoint" not in client.server_metadata:
        return claims
    # The standard lets a provider keep the address out of the ID token.
    details = dict(client.userinfo(token=token))
    if details.get("sub") != claims["sub"]:
        raise ValueError("the details are of another subject")
    return claims | details


def _issuer() -> str:
    return settings.OIDC_ISSUER.rstrip("/")


def _client() -> Any:
    """A new one each time: signing in is rare, and the provider's keys are then never stale."""
    return OAuth().register(
        "provider",
        client_id=settings.OIDC_CLIENT_ID,
        client_secret=settings.OIDC_CLIENT_SECRET,
        server_metadata_url=f"{_issuer()}/.well-known/openid-configuration",
        client_kwargs={
            "scope": "openid email",
            "code_challenge_method": "S256",
            "default_timeout": TIMEOUT_SECONDS,
            "token_endpoint_auth_method": _basic,
        },
    )


def _basic(client: Any, method: str, uri: str, headers: Any, body: Any) -> tuple[str, Any, Any]:
    """Both parts form-encoded, as RFC 6749, 2.3.1 asks and Authlib's own method does not."""
    credentials = f"{quote_plus(client.client_id)}:{quote_plus(client.client_secret)}"
    headers["Authorization"] = f"Basic {b64encode(credentials.encode()).decode()}"
    return uri, headers, body
