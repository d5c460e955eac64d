from datetime import timedelta

import pytest
import time_machine
from django.core import mail
from django.core.management import call_command
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from grants.accounts import links
from grants.accounts.models import User
from tests.factories import make_user
from tests.support import is_signed_in, link_in, signed_in, text_of


@pytest.fixture
def ana(db):
    return make_user(email="ana@uni.example")


def test_a_mailed_link_signs_in_on_a_button_and_not_before(client, ana):
    client.post(reverse("accounts:sign-in"), {"email": "Ana@Uni.example"})
    link = link_in(mail.outbox[0])
    for _ in range(2):
        client.head(link)
        client.get(link)
    assert not is_signed_in(client)
    client.post(link)
    assert is_signed_in(client)


def test_an_unknown_address_gets_the_same_page_and_no_mail(client, ana):
    pages = [
        text_of(client.post(reverse("accounts:sign-in"), {"email": email}, follow=True))
        for email in (ana.email, "nobody@uni.example")
    ]
    assert pages[0] == pages[1]
    assert [message.to for message in mail.outbox] == [[ana.email]]


def test_an_expired_link_signs_nobody_in_and_offers_a_fresh_one(client, ana):
    link = links.sign_in_link(ana, "/account/")
    with time_machine.travel(timezone.now() + timedelta(days=8)):
        page = text_of(client.get(link))
        assert "has expired" in page
        assert ana.email not in page
        client.post(link)
        assert not is_signed_in(client)
        assert client.post(link_in(mail.outbox[0])).url == "/account/"


def test_a_link_cannot_be_turned_into_someone_elses(client, ana):
    other = make_user()
    forged = links.sign_in_link(ana).replace(f"/{ana.pk}.", f"/{other.pk}.")
    assert client.post(forged).status_code == 404
    assert not is_signed_in(client)


def test_a_link_leads_only_to_this_site(client, ana):
    assert client.post(links.sign_in_link(ana, "//elsewhere.example/")).url == "/"


@pytest.mark.parametrize("email", ["ana@uni.example", "nobody@uni.example"])
def test_asking_for_links_is_rate_limited(client, ana, email):
    pages = [client.post(reverse("accounts:sign-in"), {"email": email}) for _ in range(6)]
    assert [page.status_code for page in pages] == [302] * 5 + [400]
    assert "Too many attempts" in text_of(pages[-1])


def test_guessing_a_password_is_rate_limited_for_a_while(client, chair):
    chair.set_password("a long enough secret")
    chair.save()

    def attempt(password):
        client.post(reverse("accounts:password"), {"email": chair.email, "password": password})
        return is_signed_in(client)

    assert not any(attempt("wrong") for _ in range(5))
    assert not attempt("a long enough secret")
    with time_machine.travel(timezone.now() + timedelta(minutes=16)):
        assert attempt("a long enough secret")


def test_only_staff_set_a_password(chair, ana):
    data = {"password": "a long enough secret"}
    assert signed_in(ana).post(reverse("accounts:set-password"), data).status_code == 403
    signed_in(chair).post(reverse("accounts:set-password"), data)
    chair.refresh_from_db()
    assert chair.check_password("a long enough secret")


def test_the_first_admins_link_works_once(db, capsys):
    call_command("link")
    link = capsys.readouterr().out.split()[-1]
    for email in ("first@uni.example", "second@uni.example"):
        Client().post(link, {"email": email, "password": "a long enough secret"})
    assert [user.email for user in User.objects.filter(is_admin=True)] == ["first@uni.example"]


def test_a_printed_link_says_when_it_only_supposes_the_address(admin, capsys, monkeypatch):
    monkeypatch.setenv("PHDGRANTS_URL", "https://grants.uni.example")
    call_command("link", admin.email)
    assert not capsys.readouterr().err
    monkeypatch.delenv("PHDGRANTS_URL")
    call_command("link", admin.email)
    assert "set PHDGRANTS_URL" in capsys.readouterr().err


def test_an_admin_invites_and_removes_an_organiser(admin):
    client = signed_in(admin)
    client.post(reverse("accounts:organisers"), {"email": "new@uni.example"})
    person = User.objects.get(email="new@uni.example")
    assert person.may_create_campaigns
    assert mail.outbox[0].to == [person.email]
    client.post(reverse("accounts:dismiss", args=[person.pk]))
    assert not User.objects.get(pk=person.pk).may_create_campaigns
