"""From an empty campaign to its launch, by clicks and mailed links alone."""

from datetime import timedelta

import pytest
from django.core import mail
from django.utils import timezone
from playwright.sync_api import expect

from protocols import engine, history
from protocols.models import Run
from tests.factories import make_user
from tests.support import link_in

pytestmark = pytest.mark.browser

RANKINGS = {"Ana": {"Algae": 1, "Bees": 2}, "Ben": {"Algae": 1}, "Cleo": {"Bees": 1}}
# Each juror's score of a student's record (weight 3), then of their fit (weight 1) with each topic.
SCORES = {
    "Ivy": {"Ana": (16, [12, 8]), "Ben": (18, [19]), "Cleo": (10, [10])},
    "Jon": {"Ana": (18, [14, 10]), "Ben": (16, [15]), "Cleo": (12, [12])},
}
VALUES = {("Ana", "Algae"): 16, ("Ana", "Bees"): 15, ("Ben", "Algae"): 17, ("Cleo", "Bees"): 11}


def address(name):
    return f"{name.lower()}@uni.example"


def last_mail(name):
    return [message for message in mail.outbox if message.to == [address(name)]][-1]


def follow(page, *names):
    for name in names:
        page.get_by_role("link", name=name).first.click()


def submit(page, button, fields=None):
    for label, text in (fields or {}).items():
        page.get_by_label(label).fill(str(text))
    page.get_by_role("main").get_by_role("button", name=button).click()
    page.wait_for_load_state()


def in_days(days):
    return f"{timezone.now() + timedelta(days=days):%Y-%m-%dT%H:%M}"


@pytest.fixture
def by_mail(visit):
    """A person's own browser, signed in by the last mail that they got."""

    def open_link(name):
        page = visit(None, link_in(last_mail(name)))
        if "/sign-in/link/" not in page.url:  # that mail asked for nothing, so it had no key
            submit(page, "Send me a link", {"E-mail address": address(name)})
            page.goto(link_in(last_mail(name)))
        submit(page, "Sign in")
        return page

    return open_link


def set_up(chair):
    follow(chair, "Create a campaign")
    submit(chair, "Create the campaign", {"Name": "Doctoral grants", "Number of grants": 2})
    follow(chair, "Invite jurors")
    for juror in SCORES:
        submit(chair, "Send the invitation", {"E-mail address": address(juror), "Name": juror})
    follow(chair, "Values", "Method")
    chair.get_by_label("criteria").check()
    submit(chair, "Save the method")
    for name, about, weight in [("Record", "student, once", 3), ("Fit", "for each pair", 1)]:
        follow(chair, "Add a criterion")
        chair.get_by_label(about).check()
        submit(chair, "Save the criterion", {"Name": name, "Weight": weight})
    follow(chair, "Topics", "Invite a supervisor")
    submit(chair, "Save", {"Name": "Sue", "E-mail address": address("Sue")})


def propose_and_approve(supervisor, chair):
    for title in ("Algae", "Bees"):
        follow(supervisor, "Propose a topic")
        submit(supervisor, "Propose the topic", {"Title": title})
        follow(chair, "Topics", f"Review {title}")
        submit(chair, "Approve the topic")


def open_applications(chair):
    """Returns the address of the public call."""
    follow(chair, "Overview", "Set the dates")
    chair.get_by_label("Publish the topics and dates").check()
    dates = {"Applications open": in_days(-2), "Applications close": in_days(7)}
    submit(chair, "Save the settings", dates)
    follow(chair, "Topics")
    return chair.get_by_role("link", name="http://").inner_text()


def apply(student, name):
    submit(student, "Start my application", {"Your full name": name})
    follow(student, "Choose your topics")
    for title in RANKINGS[name]:
        student.get_by_label(title).check()
    submit(student, "Continue to the ranks")
    submit(student, "Send my application", RANKINGS[name])
    expect(student.get_by_text("Your application is received")).to_be_visible()


def score(juror, scores):
    follow(juror, "Values", "My scores", "Start scoring")
    for _ in scores:
        record, fits = scores[juror.get_by_role("heading", level=1).inner_text()]
        juror.get_by_role("textbox", name="Record").fill(str(record))
        for box, fit in zip(juror.get_by_role("textbox", name="Fit").all(), fits, strict=True):
            box.fill(str(fit))
        submit(juror, "Save and go to the next")
    expect(juror.get_by_text("You have scored everything.")).to_be_visible()


def close_applications_and_launch(chair):
    follow(chair, "Overview", "Change the dates")
    submit(chair, "Save the settings", {"Applications close": in_days(-1)})
    follow(chair, "Overview", "Review the launch")
    chair.get_by_label("Launch although").check()  # the chair has not scored
    submit(chair, "Launch with Safe")


@pytest.mark.slow
def test_topics_are_proposed_students_apply_jurors_score_and_offers_go_out(visit, by_mail):
    chair = visit(make_user("Chair", creates_campaigns=True))
    set_up(chair)
    propose_and_approve(by_mail("Sue"), chair)
    call = open_applications(chair)
    for name in RANKINGS:
        submit(visit(None, call), "Send me the link", {"E-mail address": address(name)})
        apply(by_mail(name), name)
    for name, scores in SCORES.items():
        score(by_mail(name), scores)
    close_applications_and_launch(chair)

    run = Run.objects.get()
    students, topics = run.campaign.students.in_bulk(), run.campaign.topics.in_bulk()
    frozen = {
        (students[pair.student].name, topics[pair.topic].title): pair
        for pair in history.start_of(run).competition.pairs
    }
    assert {key: engine.to_decimal(pair.value) for key, pair in frozen.items()} == VALUES
    assert all(pair.rank == RANKINGS[name][title] for (name, title), pair in frozen.items())
    for name, heading in [("Ana", "offered"), ("Ben", "offered"), ("Cleo", "waiting")]:
        expect(by_mail(name).get_by_role("heading", level=1)).to_contain_text(f"You are {heading}")
