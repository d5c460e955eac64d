"""Two people edit the same thing, each in a page that they opened earlier."""

import pytest
from playwright.sync_api import expect

from tests.factories import make_student, make_supervisor
from tests.students.applying import url

pytestmark = pytest.mark.browser


def save(page):
    page.locator("main form button").first.click()


def test_old_settings_do_not_undo_new_ones(visit, campaign, chair):
    first, second = (visit(chair, url("campaign-settings", campaign)) for _ in range(2))
    first.fill("#id_grants", "7")
    first.fill("#id_offers_end", "2099-07-01T17:00")
    first.fill("#id_conditions", "A degree\nand a visa")
    first.select_option("#id_language", "fr")
    first.check("#id_chair_approves")
    save(first)
    expect(first.locator("main")).to_contain_text("The settings are saved")
    theirs = type(campaign).objects.values().get()

    second.fill("#id_description", "Mine")
    save(second)
    expect(second.get_by_role("alert").get_by_role("listitem")).to_have_count(5)
    assert type(campaign).objects.values().get() == theirs
    save(second)
    expect(second.locator("main")).to_contain_text("The settings are saved")
    assert type(campaign).objects.values().get() == theirs | {"description": "Mine"}


@pytest.mark.parametrize("kind", ["topic", "supervisor", "student", "criterion"])
def test_a_text_that_both_changed_is_replaced_only_on_purpose(visit, campaign, chair, kind):
    route, record = {
        "topic": ("preparation:edit-topic", campaign.topics.create(title="Old")),
        "supervisor": ("preparation:edit-supervisor", make_supervisor(campaign)),
        "student": ("preparation:edit-student", make_student(campaign, "Ana")),
        "criterion": ("scoring:criterion", campaign.criteria.create(name="Old", about="pair")),
    }[kind]
    page = visit(chair, url(route, campaign, record))
    field = "title" if kind == "topic" else "name"
    stored = type(record).objects.values_list(field, flat=True)
    stored.update(**{field: "Theirs"})

    page.fill(f"#id_{field}", "Mine")
    save(page)
    expect(page.get_by_role("alert")).to_contain_text("You sent: “Mine”")
    expect(page.locator(f"#id_{field}")).to_have_value("Theirs")
    assert stored.get() == "Theirs"
    page.fill(f"#id_{field}", "Mine")
    save(page)
    expect(page.locator("main")).to_contain_text("is saved")
    assert stored.get() == "Mine"
