"""Talking to the provider: the code flow, with state, nonce and PKCE."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from authlib.common.errors import AuthlibBaseError
from authlib.integrations.base_client import MismatchingStateError
from authlib.integrations.django_client import OAuth
from django.conf import settings
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _
from joserfc.errors import JoseError
from requests import RequestException

logger = logging.getLogger(__name__)

TIMEOUT_SECONDS = 5


@dataclass(frozen=True)
class Person:
    """What the provider vouches for."""

    issuer: str
    subject: str
    verified_address: str  # empty if it vouches for none


def redirect_to_provider(request: HttpRequest) -> HttpResponse:
    callback = settings.SITE_URL + reverse("sso:callback")
    with _explained():
        response: HttpResponse = _client().authorize_redirect(request, callback)
    return response


def returning_person(request: HttpRequest) -> Person:
    if request.GET.get("error") == "access_denied":
        raise ValidationError(_("The sign-in was cancelled or refused."), code="denied")
    with _explained():
        claims = _claims(request)
    verified = claims.get("email_verified") in (True, "true")  # some providers send a string
    address = claims.get("email") if verified else ""
    return Person(_issuer(), claims["sub"], address if _is_plain(address) else "")


def _claims(request: HttpRequest) -> Any:
    client = _client()
    expected = {
        "iss": {"values": [_issuer(), _issuer() + "/"]},
        "aud": {"values": [settings.OIDC_CLIENT_ID]},
    }
    token = client.authorize_access_token(request, claims_options=expected)
    if "id_token" not in token or not _is_plain(token["userinfo"]["sub"]):
        raise ValueError("no ID token with a subject")
    claims = token["userinfo"]
    if "email_verified" in claims or "userinfo_endpoint" not in client.server_metadata:
        return claims
    # The standard lets a provider keep the address out of the ID token.
    details = client.userinfo(token=token)
    if details.get("sub") != claims["sub"]:
        raise ValueError("the details are of another subject")
    return details


def _is_plain(claim: Any) -> bool:
    return isinstance(claim, str) and 0 < len(claim) <= 255 and claim.isprintable()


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
        },
    )


@contextmanager
def _explained() -> Iterator[None]:
    """A sentence for the person, and the cause in the log for the admin."""
    try:
        yield
    except MismatchingStateError:
        message = _("This sign-in is out of date, or was started in another browser.")
        raise ValidationError(message, code="stale") from None
    except RequestException as error:
        logger.warning("The provider does not answer: %r", error)
        message = _("The university’s sign-in service is not answering.")
        raise ValidationError(message, code="unreachable") from None
    except (AuthlibBaseError, JoseError, KeyError, RuntimeError, TypeError, ValueError) as error:
        logger.warning("The provider's answer was refused: %r", error)
        message = _(
            "The answer of the university’s sign-in service could not be accepted. "
            "This site’s admin will find the cause in its log."
        )
        raise ValidationError(message, code="invalid") from None
