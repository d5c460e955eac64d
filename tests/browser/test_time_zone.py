import pytest
from django.urls import reverse
from playwright.sync_api import expect

from tests.browser.steps import press

pytestmark = pytest.mark.browser


def test_a_zone_is_chosen_by_region_then_city(visit, campaign, chair):
    page = visit(chair, reverse("campaign-settings", args=[campaign.pk]))
    city = page.get_by_label("Time zone")
    expect(city).to_have_value(campaign.time_zone)
    assert city.locator("option").count() < 10
    page.get_by_label("Part of the world").select_option("Europe")
    city.select_option("Europe/London")
    page.get_by_label("Part of the world").select_option("Asia")
    city.select_option("Asia/Tokyo")
    press(page, "Save the settings")
    expect(page.locator(".notice.success")).to_be_visible()
    campaign.refresh_from_db()
    assert campaign.time_zone == "Asia/Tokyo"


def test_a_new_campaign_is_in_the_browsers_zone(visit, chair):
    chair.creates_campaigns = True
    chair.save()
    page = visit(chair, "/campaigns/new/", timezone_id="Asia/Seoul")
    expect(page.get_by_label("Time zone")).to_have_value("Asia/Seoul")
