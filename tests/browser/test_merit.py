"""A merit campaign, from its launch through a published list and a standing answer to its close."""

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from tests import runs
from tests.browser.steps import follow, press
from tests.browser.test_accessibility import faults_of
from tests.factories import add_pairs
from tests.support import mails_to

pytestmark = [pytest.mark.browser, pytest.mark.slow]

# The best total would put Ada on Moss. In merit order she has Tides, and Bo is left to wait.
TABLE = """
    Ada Tides 1 90
    Ada Moss  2 90
    Bo  Tides 1 80
    Cy  Moss  1 70
    Di  Moss  1 60
    Di  Frost 2 60
"""


def reach(page, heading):
    """Pages for a student who waits are out of the accessibility walk's reach."""
    page.get_by_role("heading", name=heading).first.wait_for()
    assert faults_of(page) == []


def answer(page, choice, button):
    follow(page, "Read the offer and answer")
    page.get_by_label(choice).check()
    press(page, "Continue")
    press(page, button)
    page.get_by_role("link", name="See where you stand").wait_for()


def test_from_the_launch_to_the_close(visit, campaign, chair):
    named = add_pairs(campaign, TABLE)
    status = reverse("answers:status", args=[campaign.pk])

    jury = visit(chair, reverse("dashboard:home", args=[campaign.pk]))
    follow(jury, "Review the launch")
    jury.locator("a[href*='protocol=merit']").first.click()
    press(jury, "Launch with Merit")
    jury.get_by_role("heading", name="Waiting for 2 answers").wait_for()

    jury.get_by_role("link", name="Results", exact=True).click()
    follow(jury, "Main and reserve lists")
    follow(jury, "Publish the lists")
    jury.get_by_label("By name").check()
    press(jury, "Preview the lists")
    press(jury, "Publish these lists")
    jury.get_by_role("button", name="Publish these lists").wait_for(state="detached")

    di = visit(named["Di"].user, status, width=360)
    follow(di, "Read the lists that the jury has published")
    published = di.url
    expect(di.locator("ol.published li")).to_have_text(["Ada", "Cy", "Bo", "Di"])
    follow(di, "see where you stand today")
    reach(di, "You are waiting for an offer")
    follow(di, "Answer in advance")
    reach(di, "Answer in advance")
    di.get_by_label("Only “Moss”").check()
    di.get_by_label("I accept an offer on these topics").check()
    press(di, "Continue")
    reach(di, "Accept in advance?")
    press(di, "Accept in advance, and drop this topic")
    reach(di, "You have accepted in advance")
    jury.get_by_role("link", name="Overview").click()
    expect(jury.get_by_text("Accepted in advance: 1 of the 2 students")).to_be_visible()

    answer(visit(named["Ada"].user, status), "Accept the offer", "Accept the offer")
    told = len(mails_to(named["Di"].user))
    answer(visit(named["Cy"].user, status), "Decline, and leave", "Decline and leave")
    (mail,) = mails_to(named["Di"].user)[told:]
    assert mail.subject.startswith("You have a PhD grant")

    jury.get_by_role("link", name="Results", exact=True).click()
    press(jury, "Close the run")
    jury.get_by_role("button", name="Close the run").wait_for(state="detached")
    di.goto(status)
    reach(di, "You have a PhD grant")
    awards = runs.fresh_run(campaign).offers.accepted()
    assert {str(o.student): str(o.awarded) for o in awards} == {"Ada": "Tides", "Di": "Moss"}
    assert runs.verdict(campaign).problem is None

    stranger = visit(None, published)
    expect(stranger.locator("ol.published li")).to_have_text(["Ada", "Cy", "Bo", "Di"])
