"""From stating the rules to a letter that names its fund, on PostgreSQL, Redis, Celery and SMTP."""

import pytest
from playwright.sync_api import expect

from tests.browser.steps import (
    answer_until_settled,
    close_and_export,
    create_campaign,
    follow,
    link_of,
    mail_about,
    outcome_mail,
    press,
)
from tests.drill import table
from tests.drill.production import production
from tests.pdfs import shaped_text

pytestmark = [pytest.mark.browser, pytest.mark.slow]

PAIRS = [("ada", "Whales", 90), ("bo", "Corals", 85), ("cy", "Soils", 80), ("di", "Dunes", 65)]
ROWS = [{"student": s, "topic": t, "rank": 1, "value": v, "acceptable": "yes"} for s, t, v in PAIRS]


def state(chair, kind, name, group, members):
    follow(chair, f"Add a {kind}")
    chair.get_by_label("Name", exact=True).fill(name)
    chair.get_by_role("spinbutton").fill("1")
    chair.get_by_label("A new group of topics").fill(group)
    press(chair, "Save")
    chair.locator(".notice.warning").get_by_role("link", name=group).click()
    for title in members:
        chair.get_by_label(title).check()
    press(chair, "Save")


def test_stated_rules_lead_to_a_letter_that_names_its_fund(new_page, tmp_path):
    chair, student = new_page(), new_page(width=360)
    with production(tmp_path / "data") as site:
        create_campaign(chair, site, grants=3)
        follow(chair, "Import a spreadsheet")
        chair.get_by_label("Spreadsheet").set_input_files(table.save(ROWS, tmp_path / "pairs.csv"))
        press(chair, "Upload and preview")
        press(chair, "Save to the campaign")
        follow(chair, "See what comes next")

        follow(chair, "Are some earmarked or reserved?")
        state(chair, "fund", "Region", "Coast", ["Dunes"])
        state(chair, "limit", "Marine lab", "Marine", ["Whales", "Corals"])
        expect(chair.get_by_text("Region pays for 1 grant, on Coast topics")).to_be_visible()
        follow(chair, "See what the rules allow and cost")
        expect(chair.get_by_role("row", name="Marine lab")).to_contain_text("240")
        follow(chair, "Review the launch")
        press(chair, "Launch with Safe")

        answer_until_settled(chair, student, site.smtp, table.true_cuts(ROWS))
        matching = close_and_export(chair, tmp_path)
        assert {row["topic"]: row["fund"] for row in matching} == {
            "Whales": "General fund",
            "Soils": "General fund",
            "Dunes": "Region",
        }

        student.context.clear_cookies()
        address = table.address("di")
        student.goto(link_of(outcome_mail(site.smtp, address).body))  # it holds no key
        student.get_by_label("E-mail address").fill(address)
        press(student, "Send me a link")
        student.goto(link_of(mail_about(site.smtp, address, "sign in").body))
        student.get_by_role("main").get_by_role("button", name="Sign in").click()
        with student.expect_download() as download:
            follow(student, "Download your award letter")
        assert "Paid by Region" in shaped_text(download.value.path().read_bytes(), "-layout")
