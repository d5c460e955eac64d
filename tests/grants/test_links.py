"""A mail gets quoted and forwarded, so its link is a key for one use, and only where needed."""

from datetime import timedelta

import pytest
import time_machine
from django.core import mail, signing
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from grants.accounts import links, tasks
from grants.accounts.models import SpentLink
from tests import runs
from tests.factories import add_pairs, make_user
from tests.support import at_once, is_signed_in, link_in, mails_to, signed_in, text_of


def signs_in(link):
    reader = Client()
    reader.post(link)
    return is_signed_in(reader)


@pytest.fixture
def ana(db):
    return make_user(email="ana@uni.example")


def test_a_link_signs_in_once_and_then_offers_to_mail_its_owner_a_new_one(ana):
    link = links.sign_in_link(ana, "/account/")
    assert signs_in(link)
    page = text_of(Client().get(link))
    assert "already been used" in page
    assert ana.email not in page
    assert not signs_in(link)
    assert Client().post(link_in(mails_to(ana)[0])).url == "/account/"


def test_two_links_made_in_one_second_are_two_keys(ana):
    with time_machine.travel(timezone.now(), tick=False):
        assert all(map(signs_in, [links.sign_in_link(ana), links.sign_in_link(ana)]))


def test_of_two_people_who_press_together_one_gets_in(ana):
    link = links.sign_in_link(ana)
    assert sorted(at_once(lambda: signs_in(link), lambda: signs_in(link))) == [False, True]


def test_a_double_click_signs_in_though_the_first_answer_is_lost(ana):
    link, first, second = links.sign_in_link(ana), Client(), Client()
    first.get(link)
    second.cookies["csrftoken"] = first.cookies["csrftoken"].value
    first.post(link)
    second.post(link)
    assert is_signed_in(second)
    first.post(reverse("accounts:sign-out"))
    first.post(link)
    assert not is_signed_in(first)


def test_a_link_of_the_first_release_works_once(ana):
    token = signing.TimestampSigner(salt=f"sign-in:{ana.email}", sep=".").sign(str(ana.pk))
    link = reverse("accounts:link", args=[token])
    assert [signs_in(link), signs_in(link)] == [True, False]


def test_someone_signed_in_goes_on_and_their_next_act_spends_the_link(ana):
    link, client = links.sign_in_link(ana, "/account/"), signed_in(ana)
    assert client.get(link).url == "/account/"
    client.post("/account/", {"name": "Ana"})
    assert not signs_in(link)
    assert client.get(link).url == "/account/"


def test_a_spent_link_is_forgotten_only_once_it_has_expired(ana):
    link = links.sign_in_link(ana)
    signs_in(link)
    with time_machine.travel(timezone.now() + links.LIFETIME - timedelta(minutes=1)):
        tasks.sweep()
        assert not signs_in(link)
    with time_machine.travel(timezone.now() + links.LIFETIME + timedelta(minutes=1)):
        tasks.sweep()
        assert not SpentLink.objects.exists()


def test_only_the_mail_that_asks_for_an_answer_carries_a_key(campaign):
    named = add_pairs(campaign, "Ana T1 1 9\nBen T1 1 5")
    runs.launch(campaign)
    runs.finish(campaign)
    with_key = [message for message in mail.outbox if "/sign-in/link/" in message.body]
    assert with_key == mails_to(named["Ana"].user)[:1]
    award = link_in(mails_to(named["Ana"].user)[-1])
    assert Client().get(award).url == f"{reverse('accounts:sign-in')}?next={award}"


def test_the_first_admins_link_expires(client, db):
    link = links.first_admin_link()
    assert client.get(link).status_code == 200
    with time_machine.travel(timezone.now() + links.LIFETIME + timedelta(minutes=1)):
        assert client.get(link).status_code == 404
