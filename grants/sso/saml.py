"""SAML 2, with the optional pysaml2. A response counts only for the request that its browser made.

The provider posts its response from another site, so without our cookie. We put it aside, and
check it on the next page, which has the cookie.
"""

from typing import Any

from django.conf import settings
from django.contrib.sessions.backends.db import SessionStore
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from grants.sso.person import Person, explained, stale

REQUEST, RESPONSE = "saml_request", "saml_response"
LONGEST_RESPONSE = 200_000
KEPT_SECONDS = 120
CLOCK_SKEW_SECONDS = 60

# By preference. Unless it is transient, the response's own NameID comes last.
SUBJECTS = ("subject-id", "pairwise-id", "eduPersonTargetedID", "eduPersonPrincipalName")
ADDRESSES = ("mail", "email", "emailAddress")


def redirect_to_provider(request: HttpRequest, *, afresh: bool = False) -> HttpResponse:
    options = {"force_authn": "true"} if afresh else {}
    with explained(Exception):
        request.session[REQUEST], sending = _client().prepare_for_authenticate(**options)
    return redirect(dict(sending["headers"])["Location"])


def put_aside(response: str) -> str:
    """The key under which it waits."""
    shelf = SessionStore()
    shelf[RESPONSE] = response[:LONGEST_RESPONSE]
    shelf.set_expiry(KEPT_SECONDS)
    shelf.create()
    return str(shelf.session_key)


def returning_person(request: HttpRequest) -> Person:
    from saml2 import BINDING_HTTP_POST

    shelf = SessionStore(request.GET.get("key"))
    if posted := shelf.get(RESPONSE):
        shelf.delete()
    asked = request.session.pop(REQUEST, None)  # so that it is answered once
    if not (posted and asked):
        raise stale()
    with explained(Exception):  # pysaml2's refusals have no common class
        response = _client().parse_authn_request_response(posted, BINDING_HTTP_POST, {asked: "/"})
        if not (response and response.assertion):
            raise ValueError("the response is not for this site, or holds no valid assertion")
        _require_answer_to(asked, response.assertion)
        attributes = response.get_identity()
        subject = _first(attributes, SUBJECTS) or _lasting(response.name_id)
        issuer = response.assertion.issuer.text
        return Person.from_claims(issuer, subject, _first(attributes, ADDRESSES))


def metadata() -> bytes:
    from saml2.metadata import entity_descriptor

    return bytes(entity_descriptor(_client().config).to_string())


def _require_answer_to(request_id: str, assertion: Any) -> None:
    """The assertion's word for it, since the envelope around it need not be signed."""
    confirmations = assertion.subject.subject_confirmation
    if request_id not in {each.subject_confirmation_data.in_response_to for each in confirmations}:
        raise ValueError("the assertion does not answer this browser's request")


def _first(attributes: dict[str, Any], names: tuple[str, ...]) -> Any:
    return next((attributes[name] for name in names if attributes.get(name)), None)


def _lasting(name_id: Any) -> str | None:
    is_lasting = name_id is not None and not (name_id.format or "").endswith(":transient")
    return name_id.text if is_lasting else None


def _client() -> Any:
    from saml2 import BINDING_HTTP_POST
    from saml2.client import Saml2Client
    from saml2.config import SPConfig

    consumer = settings.SITE_URL + reverse("sso:saml-consumer")
    service = {
        "endpoints": {"assertion_consumer_service": [(consumer, BINDING_HTTP_POST)]},
        "allow_unsolicited": False,
        "want_response_signed": False,
        "want_assertions_or_response_signed": True,
    }
    options = {
        "entityid": settings.SITE_URL + reverse("sso:saml-metadata"),
        "service": {"sp": service},
        "metadata": {"local": [settings.SAML_METADATA]},
        "accepted_time_diff": CLOCK_SKEW_SECONDS,
        "allow_unknown_attributes": True,
    }
    if settings.SAML_KEY:
        pair = {"key_file": settings.SAML_KEY, "cert_file": settings.SAML_CERTIFICATE}
        options |= {**pair, "encryption_keypairs": [pair]}
    return Saml2Client(SPConfig().load(options))
