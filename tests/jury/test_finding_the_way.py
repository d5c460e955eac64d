"""Menus stay short, and a page says nothing of what its campaign does not use."""

import re

import pytest
from django.urls import reverse

from grants.campaigns.models import Campaign
from jury.demo.campaigns import create
from tests.support import signed_in, text_of


def menus(page):
    found = re.findall(r'<nav class="(?:sub)?tabs".*?</nav>', page, re.DOTALL)
    return [re.findall(r'<a href="([^"]+)"[^>]*>([^<]+)</a>', menu) for menu in found]


@pytest.mark.parametrize(("role", "tabs", "pages"), [("chair", 7, 11), ("juror", 6, 7)])
def test_every_page_of_the_values_is_within_two_clicks_of_a_few_tabs(db, role, tabs, pages):
    client, campaign = signed_in(create()[role]), Campaign.objects.get(name="Life sciences")
    home = client.get(reverse("scoring:home", args=[campaign.pk])).text
    assert "no value until it is scored in every stage" in home
    [top] = menus(home)
    assert len(top) == tabs
    reached = {url for tab, _ in top for menu in menus(client.get(tab).text) for url, _ in menu}
    assert len(reached) == pages
    for url in reached:
        assert f'<a href="{url}" aria-current="page">' in client.get(url).text


def test_the_jury_sees_that_its_lists_are_published(db):
    client, campaign = signed_in(create()["juror"]), Campaign.objects.get(name="Forests")
    page = client.get(reverse("results:lists", args=[campaign.pk])).text
    assert reverse("publications:latest", args=[campaign.pk]) in page


@pytest.mark.parametrize("name", ["dashboard:home", "imports:upload", "dashboard:launch"])
def test_one_number_of_grants_meets_no_fund_and_no_stage(campaign, chair, name):
    page = text_of(signed_in(chair).get(reverse(name, args=[campaign.pk])))
    assert not re.search(r"\b(funds?|limits?|stages?|documents?)\b", page, re.IGNORECASE)
