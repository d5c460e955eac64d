from decimal import Decimal

import pytest
from playwright.sync_api import expect

from jury.scoring import services
from tests.jury.scoring.panel import Panel

pytestmark = pytest.mark.browser


@pytest.fixture
def direct(campaign):
    return Panel(campaign, criteria={})


def test_the_grid_is_filled_from_the_keyboard_and_saves_as_one_goes(visit, direct, juror):
    page = visit(juror, direct.url("home"))
    page.get_by_label("Ana, Optics").focus()
    for typed, key in [("12,5", "ArrowRight"), ("0", "Enter"), ("7", "Tab"), ("8", "ArrowDown")]:
        page.keyboard.type(typed)
        page.keyboard.press(key)
    expect(page.get_by_label("Cleo, Quarks")).to_be_focused()
    expect(page.locator("#standing")).to_have_text("1 pair has no value yet.")
    expect(page.locator("#saving")).to_have_text("All saved")
    assert direct.value("Ana", "Optics") == Decimal("12.5")
    assert direct.value("Ana", "Proofs") == 0
    assert direct.value("Ben", "Quarks") == 8


def test_a_value_that_someone_else_changed_is_replaced_only_on_purpose(visit, direct, chair, juror):
    page = visit(juror, direct.url("home"))
    services.set_value(chair, direct.pair("Cleo", "Quarks"), Decimal(4))
    box = page.get_by_label("Cleo, Quarks")
    box.fill("9")
    page.get_by_role("button", name="Save the values").click()
    expect(page.get_by_text("Someone changed this value to 4")).to_be_visible()
    box.press("ArrowUp")
    expect(page.locator("#saving")).to_contain_text("Not all saved")
    assert direct.value("Cleo", "Quarks") == 4

    box.press("Enter")
    expect(page.locator("#saving")).to_have_text("All saved")
    assert direct.value("Cleo", "Quarks") == 9


def test_a_value_that_could_not_be_sent_is_marked_and_kept(visit, direct, juror):
    page = visit(juror, direct.url("home"))
    box = page.get_by_label("Ana, Optics")
    page.context.set_offline(True)
    box.fill("3")
    box.press("Enter")
    expect(page.get_by_text("Not saved. Check your connection")).to_be_visible()
    page.context.set_offline(False)
    box.press("Enter")
    expect(page.locator("#saving")).to_have_text("All saved")

    box.fill("nonsense")
    box.press("Escape")
    expect(box).to_have_value("3")


def test_without_javascript_the_grid_is_a_form(visit, direct, juror):
    page = visit(juror, direct.url("home"), java_script_enabled=False)
    page.get_by_label("Ben, Proofs").fill("6,25")
    page.get_by_role("button", name="Save the values").click()
    expect(page.get_by_text("The values are saved.")).to_be_visible()
    assert direct.value("Ben", "Proofs") == Decimal("6.25")


def test_a_juror_scores_the_queue_on_a_phone(visit, campaign, juror):
    panel = Panel(campaign, "Ana Optics 1 -", {"Record": ("student", 3), "Fit": ("pair", 1)})
    page = visit(juror, panel.url("queue"), width=360)
    page.get_by_role("link", name="Start scoring").click()
    page.get_by_role("textbox", name="Record").fill("16")
    page.get_by_label("Abstain Fit").check()
    page.get_by_role("button", name="Save and go to the next").click()
    expect(page.get_by_text("You have scored everything.")).to_be_visible()

    page.get_by_role("link", name="Ana").click()
    page.get_by_label("Abstain Fit").uncheck()
    page.get_by_role("textbox", name="Fit").fill("0")
    page.get_by_role("button", name="Save and go to the next").click()
    expect(page.get_by_text("You have scored everything.")).to_be_visible()
    assert panel.value("Ana", "Optics") == 12
