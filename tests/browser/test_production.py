"""From a spreadsheet to the exported matching, on PostgreSQL, Redis, Celery and SMTP."""

import re
from decimal import Decimal

import pytest
from playwright.sync_api import expect

from tests.drill import table
from tests.drill.production import production
from tests.drill.students import offer_in, truthful_answer
from tests.servers import manage, wait_for
from tests.support import public_data

pytestmark = [pytest.mark.browser, pytest.mark.slow]


@pytest.fixture
def site(tmp_path):
    with production(tmp_path / "data") as site:
        yield site


def link_of(text):
    return re.findall(r"http://\S+", text)[-1]


def press(page, name):
    page.get_by_role("button", name=name).click()


def create_campaign(chair, site, grants):
    chair.goto(link_of(manage(site.env, "link").stdout))
    chair.get_by_label("E-mail address").fill("chair@uni.example")
    chair.get_by_label("Name").fill("The chair")
    chair.get_by_label("Password").fill("a long pass phrase")
    press(chair, "Create the account")
    chair.get_by_role("link", name="Create a campaign").click()
    chair.get_by_label("Name").fill("Doctoral grants")
    chair.get_by_label("Number of grants").fill(str(grants))
    press(chair, "Create the campaign")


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


def answer(student, message, cut):
    student.context.clear_cookies()
    student.goto(link_of(message.body))
    student.get_by_role("main").get_by_role("button", name="Sign in").click()
    student.get_by_role("heading", name="You are offered a PhD grant").wait_for()
    student.locator(f"input[value='{truthful_answer(student.content(), cut)}']").check()
    press(student, "Continue")
    press(student, re.compile("^(Accept|Decline) "))
    student.get_by_text("Recorded on").wait_for()


def answer_until_settled(chair, student, smtp, cuts):
    """The chair's dashboard stays open, and says by itself when the run has settled."""
    settled, answered = chair.get_by_role("link", name="Review the results and close"), set()

    def unanswered():
        return [m for m in smtp.messages() if offer_in(m) and m.id not in answered]

    while wait_for(lambda: unanswered() or settled.is_visible(), "an offer") is not True:
        for message in unanswered():
            answer(student, message, cuts[message.to[0]])
            answered.add(message.id)
    settled.click()


def close_and_export(chair, folder):
    press(chair, "Close the run and tell the students")
    expect(chair.locator(".notice.success", has_text="best")).to_be_visible(timeout=60_000)
    with chair.expect_download() as download:
        chair.get_by_role("link", name="CSV", exact=True).click()
    download.value.save_as(folder / "matching.csv")
    return table.load(folder / "matching.csv")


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


def outcome_mail(smtp, email):
    def arrived():
        return [message for message in smtp.messages(email) if "your PhD grant" in message.subject]

    return wait_for(arrived, f"the outcome to reach {email}")[0]


@pytest.mark.parametrize("protocol", ["Safe", "Sequential"])
def test_a_campaign_goes_from_upload_to_the_best_matching(play, protocol):
    rows = table.invented(students=14, topics=8, seed=2)
    assert float(play(rows, 4, protocol)) == pytest.approx(table.best_value(rows, 4))


def test_the_glasgow_campaign_exports_a_matching_worth_190(play):
    assert play(table.load(public_data("glasgow-4.csv")), 12, "Sequential") == 190
