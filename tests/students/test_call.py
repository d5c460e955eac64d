"""The public page, for a stranger and for someone signed in."""

import pytest

from students import services
from tests.factories import make_student, make_user
from tests.students.applying import open_call, url
from tests.support import signed_in, text_of


def test_only_an_address_meant_for_the_public_is_published(client, campaign, chair):
    open_call(campaign)
    assert b"mailto:" not in client.get(url("applications:call", campaign)).content
    own = signed_in(make_student(campaign, "Ana").user)
    assert f"mailto:{chair.email}" in own.get(url("applications:application", campaign)).text
    open_call(campaign, contact="school@uni.example")
    assert "mailto:school@uni.example" in client.get(url("applications:call", campaign)).text


def test_the_address_typed_is_shown_and_not_kept(client, campaign):
    open_call(campaign)
    sent = client.post(url("applications:call", campaign), {"email": "a@b.example"}, follow=True)
    assert "on its way to a@b.example" in text_of(sent)
    assert "It works for 7 days" in text_of(sent)
    assert not client.session.keys()


def test_someone_signed_in_is_not_asked_for_an_address(campaign):
    open_call(campaign)
    client, start = signed_in(make_user()), url("applications:start", campaign)
    page = client.get(url("applications:call", campaign)).text
    assert 'name="email"' not in page
    assert f'href="{start}"' in page
    assert "<title>Start your application" in client.get(start).text


@pytest.mark.parametrize(("before", "after"), [("", "Ana Lind"), ("A. Lind", "A. Lind")])
def test_the_name_given_goes_to_an_account_that_has_none(campaign, before, after):
    open_call(campaign)
    user = make_user(before)
    services.enrol(user, campaign, name="Ana Lind")
    user.refresh_from_db()
    assert user.name == after
