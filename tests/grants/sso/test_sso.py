from urllib.parse import urlsplit

import pytest
import requests
from django.contrib.auth import get_user
from django.test import Client
from joserfc.jwk import RSAKey

from grants.accounts.models import User
from grants.sso.models import Identity
from tests.factories import make_student, make_supervisor
from tests.grants.sso.provider import provider_for
from tests.support import signed_in, text_of


@pytest.fixture
def provider(settings, db):
    with provider_for(settings) as provider:
        yield provider


def way_back(client, path="/"):
    """Start, pass by the provider, and return the address that it sends the browser to."""
    there = client.get("/sso/", {"next": path})["Location"]
    back = urlsplit(requests.get(there, allow_redirects=False, timeout=10).headers["Location"])
    return f"{back.path}?{back.query}"


def who_gets_in():
    client = Client()
    client.get(way_back(client))
    return get_user(client)


def refusal(client=None, path=None):
    client = client or Client()
    response = client.get(path or way_back(client))
    assert response.status_code in (403, 503)
    assert get_user(client).is_anonymous
    return text_of(response)


def test_a_verified_address_joins_its_staff_account(provider, juror, client):
    provider.knows(juror.email.upper())
    assert client.get(way_back(client, "/account/"))["Location"] == "/account/"
    assert get_user(client) == juror
    assert juror.identities.get().subject == "s-1"


def test_next_never_leads_to_another_site(provider, campaign, client):
    provider.knows(make_supervisor(campaign).user.email)
    assert client.get(way_back(client, "//other.example/"))["Location"] == "/"


def test_after_the_first_time_the_subject_counts_and_not_the_address(provider, chair, juror):
    provider.knows(juror.email)
    assert who_gets_in() == juror
    provider.knows(chair.email)
    assert who_gets_in() == juror
    provider.knows(juror.email, sub="a namesake, years later")
    assert "already joined to another" in refusal()


@pytest.mark.parametrize("verified", [False, "false", None])
def test_an_unverified_address_joins_nothing(provider, juror, verified):
    provider.knows(juror.email, email_verified=verified)
    assert "did not confirm your e-mail address" in refusal()
    assert not Identity.objects.exists()


def test_the_address_may_come_from_the_userinfo_endpoint(provider, juror):
    provider.claims = {"sub": "s-1"}
    provider.details = {"sub": "s-2", "email": juror.email, "email_verified": True}
    assert "could not be accepted" in refusal()
    provider.details["sub"] = "s-1"
    assert who_gets_in() == juror


def test_students_keep_their_links(provider, campaign):
    provider.knows(make_student(campaign, "Ana").email)
    assert "Students sign in with a link" in refusal()
    assert not Identity.objects.exists()


def test_an_unknown_address_gets_no_account(provider):
    provider.knows("new@uni.example")
    assert "No account here has the address new@uni.example" in refusal()
    assert not User.objects.exists()


def test_a_joined_account_must_still_be_staff_and_active(provider, chair, juror):
    provider.knows(juror.email)
    assert who_gets_in() == juror
    juror.memberships.all().delete()
    assert "is for jury members" in refusal()
    User.objects.filter(pk=chair.pk).update(is_active=False)
    provider.knows(chair.email, sub="s-2")
    assert "is for jury members" in refusal()


@pytest.mark.parametrize(
    "claims",
    [
        {"nonce": "of another sign-in"},
        {"aud": "another-client"},
        {"aud": "another-client", "azp": "grants"},
        {"iss": "another issuer"},
        {"exp": 1},
        {"sub": ""},
        {"sub": "x" * 256},
    ],
    ids=lambda claims: "-".join(claims),
)
def test_a_token_that_is_not_for_this_sign_in_is_refused(provider, juror, claims):
    provider.knows(juror.email, **claims)
    assert "could not be accepted" in refusal()


def test_a_token_signed_with_another_key_is_refused(provider, juror):
    provider.knows(juror.email)
    provider.key = RSAKey.generate_key(2048)
    assert "could not be accepted" in refusal()


def test_the_way_back_works_once_and_only_in_the_browser_that_started(provider, juror, client):
    provider.knows(juror.email)
    path = way_back(client)
    assert "started in another browser" in refusal(Client(), path)
    assert client.get(path).status_code == 302
    assert "out of date" in text_of(client.get(path))


def test_a_wrong_client_secret_is_named_in_the_log(provider, juror, settings, caplog):
    provider.knows(juror.email)
    settings.OIDC_CLIENT_SECRET = "mistyped"
    assert "could not be accepted" in refusal()
    assert "invalid_client" in caplog.text


def test_cancelling_at_the_provider_is_explained(provider):
    assert "cancelled or refused" in refusal(path="/sso/callback/?error=access_denied")


def test_a_provider_that_is_down_leaves_the_mailed_link(provider, client):
    path = way_back(client)
    provider.stop()
    for text in (refusal(client, path), refusal(path="/sso/")):
        assert "is not answering" in text
        assert "Get a link by e-mail" in text


def test_without_a_provider_there_is_no_single_sign_on(db, client):
    assert "university account" not in text_of(client.get("/sign-in/"))
    assert client.get("/sso/").status_code == client.get("/sso/callback/").status_code == 404


@pytest.mark.parametrize(("vouches", "gets_in"), [(True, True), ("1", True), (False, False)])
def test_entra_id_vouches_for_an_address_in_its_own_words(provider, juror, vouches, gets_in):
    provider.claims = {"sub": "s-1", "email": juror.email, "xms_edov": vouches}
    assert (who_gets_in() == juror) == gets_in


def test_a_token_may_vouch_for_an_address_that_only_userinfo_has(provider, juror):
    provider.claims = {"sub": "s-1", "email_verified": True}
    provider.details = {"sub": "s-1", "email": juror.email}
    assert who_gets_in() == juror


def joining(user):
    client = signed_in(user)
    return client.get(way_back(client))


def test_someone_signed_in_joins_a_provider_that_vouches_for_no_address(provider, juror):
    provider.claims = provider.details = {"sub": "s-1", "email": "an.alias@uni.example"}
    assert "then join your university account" in refusal()
    assert "prompt=login" in signed_in(juror).get("/sso/")["Location"]
    assert joining(juror).status_code == 302
    assert who_gets_in() == juror


def test_nobody_joins_what_is_anothers_and_no_student_joins(provider, campaign, chair, juror):
    provider.knows(juror.email)
    assert "belongs to another account" in text_of(joining(chair))
    assert who_gets_in() == juror
    provider.knows("an.alias@uni.example")
    assert "belongs to another account" in text_of(joining(chair))
    provider.knows("an.alias@uni.example", sub="s-2")
    assert "Students sign in with a link" in text_of(joining(make_student(campaign, "Ana").user))
    assert Identity.objects.get().user == juror


def test_a_sign_in_begun_by_a_stranger_joins_nobody_who_signs_in_meanwhile(provider, juror, client):
    provider.knows("an.alias@uni.example")
    path = way_back(client)
    client.force_login(juror)
    assert client.get(path).status_code == 403
    assert not Identity.objects.exists()


def test_an_admin_undoes_a_join_when_the_subject_has_changed(provider, juror, admin, caplog):
    provider.knows(juror.email)
    assert who_gets_in() == juror
    provider.knows(juror.email, sub="s-2")
    assert "undo the old join" in refusal()
    assert "(other-subject): the account is joined to another subject" in caplog.text
    assert juror.email in text_of(signed_in(admin).get("/admin/sign-on/"))
    signed_in(admin).post(f"/admin/sign-on/{juror.identities.get().pk}/undo/")
    assert who_gets_in() == juror
