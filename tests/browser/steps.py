"""What people do in a browser, in each of the stories that play a campaign to its end."""

import re

from playwright.sync_api import expect

from tests.drill import table
from tests.drill.students import offer_in, truthful_answer
from tests.servers import manage, wait_for


def link_of(text):
    return re.findall(r"http://\S+", text)[-1]


def follow(page, name, **options):
    page.get_by_role("link", name=name, **options).first.click()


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


def mail_about(smtp, email, words):
    def arrived():
        return [message for message in smtp.messages(email) if words in message.subject]

    return wait_for(arrived, f"“{words}” to reach {email}")[-1]


def outcome_mail(smtp, email):
    return mail_about(smtp, email, "your PhD grant and its topic")
