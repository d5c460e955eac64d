"""CAS 3. The protocol has no state, so ours travels in the address of the service."""

import secrets
from typing import Any
from xml.etree.ElementTree import ParseError

import requests
from cas import CASClientV3
from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from grants.sso.person import TIMEOUT_SECONDS, Person, explained, stale

STATE = "cas_state"


class _Session(requests.Session):
    """The client sets no timeout, and takes an error page for an answer."""

    def request(self, *args: Any, **options: Any) -> requests.Response:
        options["timeout"] = TIMEOUT_SECONDS
        response = super().request(*args, **options)
        response.raise_for_status()
        return response


def redirect_to_provider(request: HttpRequest, *, afresh: bool = False) -> HttpResponse:
    request.session[STATE] = state = secrets.token_urlsafe(16)
    return redirect(_client(state, renew=afresh).get_login_url())


def returning_person(request: HttpRequest) -> Person:
    state = request.session.pop(STATE, None)
    if state is None or request.GET.get("state") != state:
        raise stale()
    with explained(ParseError, AttributeError), _Session() as session:
        client = _client(state, session=session)
        answer = client.get_verification_response(request.GET.get("ticket", ""))
        subject, attributes, _proxy = client.verify_response(answer)
        if subject is None:
            raise ValueError(f"the ticket was refused: {answer[:500]!r}")
        address = attributes.get(settings.CAS_EMAIL_ATTRIBUTE)
        return Person.from_claims(settings.CAS_URL.rstrip("/"), subject.strip(), address)


def _client(state: str, **options: Any) -> Any:
    service = f"{settings.SITE_URL}{reverse('sso:cas-callback')}?state={state}"
    return CASClientV3(
        server_url=settings.CAS_URL.rstrip("/") + "/", service_url=service, **options
    )
