from urllib.parse import urlsplit

import pytest
from django.contrib.auth import get_user
from django.test import Client

from tests.factories import make_juror
from tests.grants.sso.servers import ADDRESS, USER, Cas
from tests.servers import HOST, free_port
from tests.support import signed_in, text_of


@pytest.fixture(scope="module")
def server():
    with Cas() as server:
        yield server


@pytest.fixture
def juror(campaign, settings, server):
    settings.CAS_URL = f"{server.url}/cas"
    juror = make_juror(campaign)
    juror.email = ADDRESS
    juror.save()
    return juror


def way_back(server, client):
    there = client.get("/sso/cas/", {"next": "/account/"})["Location"]
    back = urlsplit(server.sign_in(there).headers["Location"])
    return f"{back.path}?{back.query}"


def test_a_juror_signs_in_once_with_a_ticket(server, juror, client):
    assert "/sso/cas/" in client.get("/sign-in/").text
    path = way_back(server, client)
    assert "started in another browser" in text_of(Client().get(path))
    assert client.get(path)["Location"] == "/account/"
    assert (get_user(client), juror.identities.get().subject) == (juror, USER)
    assert "out of date" in text_of(client.get(path))


def test_a_ticket_of_another_sign_in_is_refused_and_the_log_says_why(server, juror, client, caplog):
    way_back(server, client)
    other = way_back(server, Client())
    assert "out of date" in text_of(client.get(other))
    own = way_back(server, client)
    swapped = f"{own.partition('ticket=')[0]}ticket={other.partition('ticket=')[2]}"
    assert "could not be accepted" in text_of(client.get(swapped))
    assert "INVALID_SERVICE" in caplog.text
    assert get_user(client).is_anonymous


def test_without_the_attribute_a_juror_joins_from_their_account(server, juror, client, settings):
    settings.CAS_EMAIL_ATTRIBUTE = "courriel"
    assert "did not confirm your e-mail address" in text_of(client.get(way_back(server, client)))
    own = signed_in(juror)
    assert "renew=true" in own.get("/sso/cas/")["Location"]
    own.get(way_back(server, own))
    client.get(way_back(server, client))
    assert get_user(client) == juror


def test_a_server_that_is_down_leaves_the_mailed_link(server, juror, client, settings):
    path = way_back(server, client)
    settings.CAS_URL = f"http://{HOST}:{free_port()}/cas"
    assert "is not answering" in text_of(client.get(path))
