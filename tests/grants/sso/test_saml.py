import re
from base64 import b64decode, b64encode
from datetime import timedelta

import pytest
import time_machine
from django.contrib.auth import get_user
from django.test import Client
from django.utils import timezone

from tests.factories import make_juror
from tests.grants.sso.servers import ADDRESS, SimpleSaml, hidden_fields
from tests.support import text_of

pytestmark = pytest.mark.slow  # each response is checked by a program of its own

ENVELOPE_UNSIGNED = {"saml20.sign.response": False}
SEALED = ENVELOPE_UNSIGNED | {"assertion.encryption": True}


@pytest.fixture(scope="module")
def server():
    with SimpleSaml() as server:
        yield server


@pytest.fixture
def juror(campaign, settings, server):
    settings.SAML_METADATA = server.metadata_file()
    settings.SAML_KEY, settings.SAML_CERTIFICATE = server.client_keys
    server.trusts(settings.SITE_URL)
    server.releases(server.NAMES)
    juror = make_juror(campaign)
    juror.email = ADDRESS
    juror.save()
    return juror


def response_to(server, url):
    return b64decode(hidden_fields(server.sign_in(url))["SAMLResponse"]).decode()


def asked(server, client):
    return response_to(server, client.get("/sso/saml/", {"next": "/account/"})["Location"])


def post(client, response):
    """A browser posts it from the provider's page without our cookie, then follows with it."""
    fields = {"SAMLResponse": b64encode(response.encode()).decode()}
    posted = Client(enforce_csrf_checks=True).post("/sso/saml/acs/", fields)
    assert not posted.cookies
    return client.get(posted["Location"])


def refused(client, response):
    page = post(client, response)
    assert page.status_code == 403
    assert get_user(client).is_anonymous
    return text_of(page)


@pytest.mark.parametrize(
    "options",
    [{}, ENVELOPE_UNSIGNED, {"saml20.sign.assertion": False}, {"assertion.encryption": True}],
    ids=["both signed", "assertion signed", "response signed", "encrypted"],
)
def test_a_juror_signs_in(server, juror, client, settings, options):
    server.trusts(settings.SITE_URL, options)
    assert post(client, asked(server, client))["Location"] == "/account/"
    assert (get_user(client), juror.identities.get().subject) == (juror, "jdoe@uni.example")


def test_an_altered_or_unsigned_response_is_refused(server, juror, chair, client, caplog):
    assert "could not be accepted" in refused(
        client, asked(server, client).replace(ADDRESS, chair.email)
    )
    assert "SignatureError" in caplog.text
    unsigned = re.sub("<ds:Signature.*?</ds:Signature>", "", asked(server, client), flags=re.S)
    assert "could not be accepted" in refused(client, unsigned)


def test_a_replayed_response_is_refused(server, juror, client, settings):
    server.trusts(settings.SITE_URL, ENVELOPE_UNSIGNED)
    response = asked(server, client)
    assert post(client, response).status_code == 302
    assert "out of date" in text_of(post(client, response))
    other = Client()
    assert "another browser" in refused(other, response)
    other.get("/sso/saml/")
    assert "could not be accepted" in refused(other, response)
    other.get("/sso/saml/")
    theirs = f'InResponseTo="{other.session["saml_request"]}"'
    readdressed = re.sub('InResponseTo="[^"]*"', theirs, response, count=1)
    assert "could not be accepted" in refused(other, readdressed)


def test_an_expired_response_is_refused(server, juror, client, caplog):
    response = asked(server, client)
    with time_machine.travel(timezone.now() + timedelta(minutes=10)):
        assert "could not be accepted" in refused(client, response)
    assert "ResponseLifetimeExceed" in caplog.text


@pytest.mark.parametrize("options", [ENVELOPE_UNSIGNED, SEALED], ids=["plain", "encrypted"])
def test_an_unrequested_response_is_refused(server, juror, client, settings, options):
    server.trusts(settings.SITE_URL, options)
    ours = f"{settings.SITE_URL}/sso/saml/metadata/"
    response = response_to(server, f"{server.url}/saml2/idp/SSOService.php?spentityid={ours}")
    assert "out of date" in refused(client, response)
    client.get("/sso/saml/")
    assert "could not be accepted" in refused(client, response)
    client.get("/sso/saml/")
    claim = f'<samlp:Response InResponseTo="{client.session["saml_request"]}" '
    assert "could not be accepted" in refused(client, response.replace("<samlp:Response ", claim))


def test_a_subject_that_changes_each_time_joins_nothing(server, juror, client, caplog):
    server.releases({"urn:oid:0.9.2342.19200300.100.1.3": [ADDRESS]})
    assert "could not be accepted" in refused(client, asked(server, client))
    assert "no lasting subject" in caplog.text


def test_our_metadata_says_where_to_answer_and_how_to_encrypt(juror, client, settings):
    metadata = client.get("/sso/saml/metadata/").text
    assert f'Location="{settings.SITE_URL}/sso/saml/acs/"' in metadata
    assert 'use="encryption"' in metadata
