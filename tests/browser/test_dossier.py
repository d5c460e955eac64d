import pytest
from django.core import mail
from playwright.sync_api import expect

from grants import pdf
from tests.factories import make_student
from tests.students.applying import open_call, url
from tests.support import link_in, mails_to

pytestmark = [pytest.mark.browser, pytest.mark.slow]

# A PDF to a reader of PDFs, and a page with a script to whatever would take it for one.
TWO_FACED = b"<script>top.document.title = 'Taken'</script>" + pdf.build("CV", [pdf.text("Ana")])
FILE = {"name": "cv.html", "mimeType": "text/html", "buffer": TWO_FACED}


def click(page, role, name):
    page.get_by_role(role, name=name).first.click()


def test_from_the_call_to_the_jurors_screen_through_an_ended_session(visit, campaign, chair, juror):
    (topic,) = open_call(campaign, "Ants")
    ana = make_student(campaign, "Ana")
    ana.candidacies.create(topic=topic, rank=1)
    campaign.questions.create(text="Abroad?", kind="yes-no")
    page = visit(chair, url("dashboard:home", campaign))
    click(page, "link", "Ask for documents, answers or references")
    for link, label, text in [
        ("Ask for a document", "Name", "Curriculum"),
        ("Add a question", "Question", "Why ants?"),
        ("Ask for references", "Letters of reference for each", "1"),
    ]:
        click(page, "link", link)
        page.get_by_label(label).first.fill(text)
        click(page, "button", "Save")

    page = visit(ana.user, url("applications:application", campaign), width=360)
    click(page, "link", "Attach Curriculum")
    page.get_by_label("PDF file").set_input_files(FILE)
    click(page, "button", "Attach the document")
    click(page, "link", "Answers to 2 questions")
    page.get_by_label("Yes").check()
    page.get_by_label("Why ants?").fill("They </script> never sleep.")
    page.context.clear_cookies()
    click(page, "button", "Save my answers")
    page.get_by_label("E-mail address").fill(ana.email)
    click(page, "button", "Send me a link")
    expect(page.locator("h1")).to_have_text("Check your mail")
    page.goto(link_in(mails_to(ana.user)[-1]))
    click(page, "button", "Sign in")
    expect(page.get_by_label("Why ants?")).to_have_value("They </script> never sleep.")
    expect(page.get_by_label("Yes")).to_be_checked()
    click(page, "button", "Save my answers")
    click(page, "link", "Name a referee")
    page.get_by_label("Referee’s name").fill("Dr Okoye")
    page.get_by_label("Referee’s e-mail address").fill("okoye@uni.example")
    click(page, "button", "Ask them for a letter")
    expect(page.locator("main")).not_to_contain_text("Still missing")

    page = visit(None, link_in(next(m for m in mail.outbox if m.to == ["okoye@uni.example"])))
    page.get_by_label("PDF file").set_input_files(FILE)
    click(page, "button", "Send the letter")
    expect(page.locator("main")).to_contain_text("your letter has arrived")

    page = visit(juror, url("preparation:student", campaign, ana))
    expect(page.locator("main")).to_contain_text("They </script> never sleep.")
    for summary in page.get_by_text("Read it here").all():
        with page.expect_response(lambda response: "?inline" in response.url) as shown:
            summary.click()
        assert shown.value.headers["content-type"] == "application/pdf"
    page.wait_for_load_state()
    assert page.title().startswith("Ana")
