import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

pytestmark = pytest.mark.browser


def check(page):
    found = Axe().run(page)
    assert not found.violations_count, found.generate_report()
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


@pytest.mark.slow
def test_the_reference_is_accessible_and_fits_a_phone_with_everything_unfolded(visit):
    page = visit(None, "/api/", width=360)
    page.get_by_text("Answer an offer").click()
    expect(page.locator("#answer_an_offer")).to_contain_text("accept | decline | withdraw")
    page.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")
    check(page)


def test_a_token_is_made_used_and_revoked(visit, chair):
    page = visit(chair, "/account/", width=360)
    page.get_by_role("link", name="API tokens").click()
    page.get_by_label("Name").fill("Registry")
    page.get_by_role("button", name="Make the token").click()
    headers = {"Authorization": f"Bearer {page.locator('pre').inner_text()}"}
    check(page)
    assert page.request.get("/api/v1/campaigns/", headers=headers).json()["count"] == 1

    page.get_by_role("link", name="I have copied it").click()
    check(page)
    page.get_by_role("link", name="Revoke Registry").click()
    page.get_by_role("button", name="Revoke the token").click()
    expect(page.get_by_text("You have no token.")).to_be_visible()
    assert page.request.get("/api/v1/campaigns/", headers=headers).status == 401
