import csv
import re

import pytest

from tests.browser.demo import Demo, accept_as, play, reload_until
from tests.servers import site_environment

pytestmark = pytest.mark.browser


@pytest.mark.slow
def test_one_person_plays_every_role_up_to_an_export(new_page, tmp_path):
    real_data = tmp_path / "real"
    # Were the demo to use this database, it could not start.
    env = site_environment(real_data, DATABASE_URL="postgres://127.0.0.1:1/real")
    with Demo(env) as demo:
        links = dict(re.findall(r"(chair|juror|student) +(http\S+)", demo.output()))
        assert list(links) == ["chair", "juror", "student"]
        page = new_page(base_url=demo.url)
        page.goto(links["chair"])
        page.get_by_role("button", name="Sign in").click()
        page.get_by_role("link", name="Earth sciences").click()
        page.get_by_role("link", name="Review the launch").click()
        page.get_by_role("button", name="Launch with Safe").click()

        for _ in range(4):
            accept_as(page)

        play(page, "Chair")
        page.get_by_role("link", name="Results", exact=True).click()
        close = page.get_by_role("button", name="Close the run")
        reload_until(page, close)
        close.click()
        with page.expect_download() as download:
            page.get_by_role("link", name="CSV", exact=True).click()
        rows = list(csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines()))
    assert sum(float(row["value"]) for row in rows) == 66.5
    assert not real_data.exists()
