"""A form that is sent after its session has ended."""

import json
import re
from datetime import timedelta

import pytest
import time_machine
from django.contrib.sessions.models import Session
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from grants.accounts import links, tasks
from grants.accounts.models import UnsentForm
from tests.support import link_in, mails_to, signed_in, text_of

TEXT = "Three hours of <b>prose</b>\x00"


@pytest.fixture
def page(campaign):
    return reverse("preparation:new-topic", args=[campaign.pk])


@pytest.fixture
def browser(chair):
    client = Client(enforce_csrf_checks=True)
    client.force_login(chair)
    return client


def filled(client, page, **typed):
    main = client.get(page).text.partition("<main")[2].partition("</main>")[0]
    return dict(re.findall(r'type="hidden" name="([\w-]+)" value="([^"]*)"', main)) | typed


def given_back(response):
    found = re.search(r'<script id="unsent-fields"[^>]*>(.*?)</script>', response.text)
    return json.loads(found[1]) if found else {}


@pytest.mark.parametrize("cookies_gone", [False, True])
def test_the_text_is_there_after_signing_in_anywhere(browser, chair, page, cookies_gone):
    data = filled(browser, page, title="Tides", description=TEXT)
    Session.objects.all().delete()
    if cookies_gone:
        browser.cookies.clear()
    asked = browser.post(page, data, follow=True)
    assert "What you typed is kept" in text_of(asked)
    assert not chair.memberships.get().campaign.topics.exists()

    phone = Client()
    phone.post(asked.redirect_chain[-1][0], {"email": chair.email})
    back = phone.post(link_in(mails_to(chair)[0]), follow=True)
    assert given_back(back) == {"title": ["Tides"], "description": [TEXT]}
    assert "Three hours of <b>prose</b>" in text_of(back)
    assert page in phone.get("/").text

    phone.post(page, {"title": "Tides", "places": 1})
    assert not given_back(phone.get(page))


def test_after_signing_in_again_in_another_tab_the_text_comes_back_at_once(browser, page):
    data = filled(browser, page, description=TEXT)
    del browser.cookies["csrftoken"]
    assert given_back(browser.post(page, data, follow=True)) == {"description": [TEXT]}


def test_the_next_person_at_that_computer_gets_nothing(browser, chair, juror, page):
    data = filled(browser, page, description=TEXT)
    link = links.sign_in_link(juror)
    browser.post(link, filled(browser, link))
    refused = browser.post(page, data, follow=True)
    assert refused.status_code == 403
    assert "Three hours" not in refused.text + browser.get(page).text
    assert given_back(signed_in(chair).get(page)) == {"description": [TEXT]}


def test_nothing_is_kept_for_a_form_that_we_did_not_give_to_that_person(browser, chair, page):
    data = filled(browser, page, description=TEXT)
    data["form-of"] = data["form-of"][:-1] + "!"
    assert Client(enforce_csrf_checks=True).post(page, data).status_code == 403
    assert not UnsentForm.objects.exists()


def test_a_password_is_never_kept(browser):
    page = reverse("accounts:set-password")
    Client().post(page, filled(browser, page, password="a long enough secret"))
    assert not UnsentForm.objects.exists()


def test_the_text_can_be_discarded_and_goes_by_itself(browser, chair, juror, page):
    data = filled(browser, page, description=TEXT)
    Client().post(page, data)
    discard = reverse("accounts:discard-unsent")
    signed_in(juror).post(discard, {"next": page})
    assert UnsentForm.objects.exists()
    assert not given_back(signed_in(chair).post(discard, {"next": page}, follow=True))
    Client().post(page, data)
    with time_machine.travel(timezone.now() + timedelta(days=3, minutes=1)):
        tasks.sweep()
    assert not UnsentForm.objects.exists()
