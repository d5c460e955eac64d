import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from grants.campaigns.services import update_campaign
from jury.dashboard import tasks
from protocols import changes
from tests import runs
from tests.factories import add_pairs
from tests.jury.dashboard.pages import url

pytestmark = pytest.mark.browser

A_FEW_POLLS = 30_000  # milliseconds


@pytest.fixture
def named(campaign, monkeypatch):
    monkeypatch.setattr(tasks, "RUNS", 5)
    return add_pairs(campaign, runs.TABLE)


def test_the_chair_launches_and_looks_into_an_offer_without_javascript(
    visit, campaign, chair, named
):
    page = visit(chair, url(campaign), width=360, java_script_enabled=False)
    page.get_by_role("link", name="Review the launch").click()
    page.get_by_text("Advanced: other protocols").click()
    page.get_by_role("link", name="Sequential").click()
    page.get_by_role("button", name="Launch with Sequential").click()
    expect(page.locator("h1")).to_have_text("Waiting for 1 answer")
    page.get_by_role("link", name="Ana").first.click()
    page.get_by_role("link", name="See what would go out").click()
    expect(page.locator("section", has_text=" accepts")).to_contain_text("Ben")


def test_the_dashboard_refreshes_keeps_the_focus_and_says_when_it_cannot(
    visit, campaign, chair, named
):
    runs.launch(campaign)
    page = visit(chair, url(campaign))
    ben = page.get_by_role("link", name="Ben").first
    ben.focus()
    runs.reply(named["Ana"])
    expect(page.locator("h1")).to_have_text("Waiting for 1 answer", timeout=A_FEW_POLLS)
    expect(ben).to_be_focused()
    expect(page.locator("#out-of-touch")).to_be_hidden()

    page.context.clear_cookies()
    expect(page.locator("#out-of-touch")).to_be_visible(timeout=A_FEW_POLLS)
    expect(page.locator("h1")).to_have_text("Waiting for 1 answer")


def test_a_refresh_never_changes_the_batch_under_the_chairs_hand(visit, campaign, chair, named):
    update_campaign(chair, campaign, chair_approves=True)
    runs.launch(campaign)
    page = visit(chair, url(campaign))
    changes.set_grants(chair, campaign, grants=3, reason="A gift")
    expect(page.get_by_role("heading", name="3 grants")).to_be_visible(timeout=A_FEW_POLLS)
    page.get_by_role("button", name="Approve and send 2 offers").click()
    expect(page.get_by_text("Nothing was sent")).to_be_visible()
    page.get_by_role("button", name="Approve and send 3 offers").click()
    expect(page.locator("h1")).to_have_text("Waiting for 3 answers")


@pytest.mark.parametrize("scripts", [True, False])
def test_the_progress_bar_gives_way_to_the_forecast(
    visit, campaign, chair, named, settings, scripts
):
    settings.TASK_RUNNER = "tests.support.run_never"
    page = visit(chair, url(campaign, "forecast"), java_script_enabled=scripts)
    page.get_by_role("button", name="Run the forecast").click()
    expect(page.get_by_role("progressbar")).to_be_visible()
    tasks.forecast(campaign.pk)
    expect(page.get_by_role("rowheader")).to_have_count(6, timeout=A_FEW_POLLS)


@pytest.mark.slow
def test_the_pages_are_accessible_and_fit_a_phone(visit, campaign, chair, named):
    def check():
        found = Axe().run(page)
        assert not found.violations_count, found.generate_report()
        assert page.evaluate("document.documentElement.scrollWidth") <= 360

    page = visit(chair, url(campaign), width=360)
    check()
    page.goto(url(campaign, "launch"))
    check()
    runs.launch(campaign)
    runs.reply(named["Ana"])
    for name in ("home", "offers", "forecast"):
        page.goto(url(campaign, name))
        check()
    page.get_by_role("button", name="Run the forecast").click()
    expect(page.get_by_role("table")).to_be_visible()
    check()
    page.goto(url(campaign, "offer", runs.open_offer(named["Ben"]).pk))
    expect(page.get_by_role("heading", name="withdraws")).to_be_visible()
    check()
