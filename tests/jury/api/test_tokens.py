import re
from datetime import UTC, datetime

import pytest
import time_machine
from django.test import Client
from django.urls import reverse

from jury.api.models import Token
from jury.api.tokens.services import MOST_TOKENS
from jury.privacy.archive import data_of
from jury.privacy.erasure import erase
from tests.api import Api, problems, token_of
from tests.support import at_once, signed_in, text_of

PAGE = "/account/tokens/"


def call(secret):
    return Client().get("/api/v1/campaigns/", headers={"Authorization": f"Bearer {secret}"})


def test_a_token_is_shown_once_and_works_until_it_is_revoked(chair):
    browser = signed_in(chair)
    (secret,) = re.findall(r"phdg_\S+", text_of(browser.post(PAGE, {"name": "Registry"})))
    assert secret[5:] not in str(Token.objects.values().get())
    listed = text_of(browser.get(PAGE))
    assert "Never used" in listed
    assert secret not in listed

    assert call(secret).json()["count"] == 1
    assert "Last used on" in text_of(browser.get(PAGE))

    revoke = reverse("tokens:revoke", args=[Token.objects.get().pk])
    browser.get(revoke)
    assert call(secret).status_code == 200
    browser.post(revoke)
    assert problems(call(secret).json()) == [("authentication-failed", None)]


def test_reloading_the_page_makes_no_second_token(chair):
    browsers = [signed_in(chair), signed_in(chair)]
    pages = at_once(*(lambda b=b: b.post(PAGE, {"name": "Registry"}) for b in browsers))
    assert sorted("already have a token" in text_of(page) for page in pages) == [False, True]
    assert Token.objects.count() == 1


def test_a_person_has_only_so_many_tokens(chair):
    for _ in range(MOST_TOKENS):
        token_of(chair)
    assert "Revoke one first" in text_of(signed_in(chair).post(PAGE, {"name": "One more"}))
    assert Token.objects.count() == MOST_TOKENS


def test_nobody_sees_or_revokes_the_token_of_another(chair, admin):
    secret, token = token_of(chair), Token.objects.get()
    browser = signed_in(admin)
    assert token.name not in text_of(browser.get(PAGE))
    assert browser.post(reverse("tokens:revoke", args=[token.pk])).status_code == 404
    assert call(secret).status_code == 200


def test_the_token_of_an_inactive_person_does_not_work(juror):
    secret = token_of(juror)
    juror.is_active = False
    juror.save()
    assert call(secret).status_code == 401


def test_a_person_can_download_their_tokens_names_and_erasure_deletes_them(admin, chair, juror):
    token_of(juror), token_of(chair)
    (listed,) = data_of(juror)["api_tokens"]
    assert list(listed) == ["name", "created_at", "last_used_at"]
    erase(admin, juror)
    assert Token.objects.get().user == chair


def test_a_session_is_no_way_in(chair):
    response = signed_in(chair).get("/api/v1/campaigns/")
    assert (response.status_code, response["WWW-Authenticate"]) == (401, "Bearer")
    assert problems(response.json()) == [("not-authenticated", None)]


@pytest.fixture
def clock(settings):
    settings.API_CALLS_A_MINUTE = 3
    with time_machine.travel(datetime(2031, 5, 5, 9, 0, 45, tzinfo=UTC), tick=False) as clock:
        yield clock


def test_a_token_has_so_many_calls_a_minute_and_failures_count(clock, chair):
    api = Api(chair)
    api.get("campaigns/"), api.get("campaigns/0/", 404), api.post("campaigns/", {}, 400)
    refused = api.send("get", "campaigns/")
    assert (refused.status_code, refused["Retry-After"]) == (429, "15")
    assert problems(refused.json()) == [("throttled", None)]
    assert Api(chair).get("campaigns/")["count"] == 1
    clock.shift(15)
    assert [api.send("get", "campaigns/").status_code for _ in range(4)] == [200, 200, 200, 429]


def test_the_limit_holds_for_calls_made_at_once_on_separate_connections(clock, chair):
    secret = token_of(chair)
    statuses = at_once(*[lambda: call(secret).status_code] * 8)
    assert sorted(statuses) == [200] * 3 + [429] * 5


def test_calls_with_no_valid_token_are_limited_by_address(clock, chair, client):
    path = "/api/v1/campaigns/"
    assert [r.status_code for r in (call("one"), call("two"), client.get(path))] == [401] * 3
    for refused in (call("three"), client.get(path)):
        assert (refused.status_code, refused["Retry-After"]) == (429, "15")
        assert problems(refused.json()) == [("throttled", None)]
    assert call(token_of(chair)).status_code == 200
    assert client.get(path, REMOTE_ADDR="192.0.2.7").status_code == 401
    clock.shift(15)
    assert call("four").status_code == 401
