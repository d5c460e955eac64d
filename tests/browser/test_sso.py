import pytest
from playwright.sync_api import expect

from tests.grants.sso.provider import provider_for

pytestmark = pytest.mark.browser


def test_a_juror_signs_in_through_the_provider_under_the_strict_policy(visit, settings, juror):
    with provider_for(settings) as provider:
        provider.knows(juror.email)
        page = visit(None, "/account/")
        page.get_by_role("link", name="Sign in with your university account").click()
        expect(page).to_have_url(f"{settings.SITE_URL}/account/")
        expect(page.get_by_role("link", name=juror.name)).to_be_visible()
