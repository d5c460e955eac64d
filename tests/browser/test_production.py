"""From a spreadsheet to the exported matching, on PostgreSQL, Redis, Celery and SMTP."""

import re
from decimal import Decimal

import pytest

from tests.browser.steps import (
    answer_until_settled,
    close_and_export,
    create_campaign,
    outcome_mail,
    press,
)
from tests.drill import table
from tests.drill.production import production
from tests.support import public_data

pytestmark = [pytest.mark.browser, pytest.mark.slow]


@pytest.fixture
def site(tmp_path):
    with production(tmp_path / "data") as site:
        yield site


def upload_and_launch(chair, path, protocol):
    chair.get_by_role("link", name="Import a spreadsheet").first.click()
    chair.get_by_label("Spreadsheet").set_input_files(path)
    press(chair, "Upload and preview")
    press(chair, "Save to the campaign")
    chair.get_by_role("link", name="See what comes next").click()
    chair.locator("#step-launch a.button").click()
    chair.get_by_text("Advanced: other protocols").click()
    chair.get_by_role("link", name=re.compile(rf"^{protocol}|\({protocol}\)")).click()
    press(chair, f"Launch with {protocol}")


@pytest.fixture
def play(site, new_page, tmp_path):
    """Plays a campaign to its end, checks the exported matching, and returns its value."""

    def whole_campaign(rows, grants, protocol):
        chair, student = new_page(), new_page(width=360)
        create_campaign(chair, site, grants)
        upload_and_launch(chair, table.save(rows, tmp_path / "pairs.csv"), protocol)
        answer_until_settled(chair, student, site.smtp, table.true_cuts(rows))
        matching = close_and_export(chair, tmp_path)

        pairs = {(table.address(row["student"]), row["topic"]): row for row in rows}
        chosen = [pairs[award["email"], award["topic"]] for award in matching]
        assert all(map(table.is_acceptable, chosen))
        assert table.most_funded(chosen, grants) == len(chosen)
        for award in matching:
            assert award["topic"] in outcome_mail(site.smtp, award["email"]).body
        return sum(Decimal(award["value"]) for award in matching)

    return whole_campaign


@pytest.mark.parametrize("protocol", ["Safe", "Sequential"])
def test_a_campaign_goes_from_upload_to_the_best_matching(play, protocol):
    rows = table.invented(students=14, topics=8, seed=2)
    assert float(play(rows, 4, protocol)) == pytest.approx(table.best_value(rows, 4))


def test_the_glasgow_campaign_exports_a_matching_worth_190(play):
    assert play(table.load(public_data("glasgow-4.csv")), 12, "Sequential") == 190
