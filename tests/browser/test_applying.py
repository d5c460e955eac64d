import pytest
from django.core import mail

from grants.campaigns.models import Topic
from tests.students.applying import PDF, open_call, ranking_of, url
from tests.support import link_in

pytestmark = pytest.mark.browser


def tab_to(page, control):
    """Reach a control with the Tab key alone, on a page that does not scroll sideways."""
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    for _ in range(80):
        page.keyboard.press("Tab")
        if control.and_(page.locator(":focus")).count():
            return
    pytest.fail(f"The keyboard does not reach {control}")


def write(page, label, text):
    tab_to(page, page.get_by_label(label))
    page.keyboard.type(text)


def enter(page, name=None, role="button"):
    if name:
        tab_to(page, page.get_by_role(role, name=name))
    with page.expect_navigation():
        page.keyboard.press("Enter")


def test_a_student_applies_by_keyboard_on_a_phone_without_javascript(visit, campaign):
    open_call(campaign, least_topics=2)
    Topic.objects.bulk_create(Topic(campaign=campaign, title=f"Topic {n:03}") for n in range(600))
    page = visit(None, url("applications:call", campaign), width=360, java_script_enabled=False)
    write(page, "E-mail address", "ana@uni.example")
    enter(page)
    page.goto(link_in(mail.outbox[0]))
    enter(page, "Sign in")
    write(page, "Your full name", "Ana Ruiz")
    enter(page)

    tab_to(page, page.get_by_label("PDF file"))
    page.get_by_label("PDF file").set_input_files(
        {"name": "cv.pdf", "mimeType": "application/pdf", "buffer": PDF}
    )
    enter(page, "Attach the document")

    enter(page, "Choose your topics", role="link")
    write(page, "Topic 001", " ")
    enter(page, "Next")
    write(page, "Topic 022", " ")
    write(page, "Keyword or supervisor", "587")
    enter(page)
    write(page, "Topic 587", " ")
    enter(page, "Continue to the ranks")
    for title, rank in [("Topic 001", "2"), ("Topic 022", "2"), ("Topic 587", "1")]:
        write(page, title, rank)
    enter(page, "Send my application")

    assert "Your application is received" in page.inner_text("main")
    ana = campaign.students.get()
    assert ranking_of(ana) == {"Topic 587": 1, "Topic 001": 2, "Topic 022": 2}
    assert bytes(ana.documents.get().content) == PDF
    assert "1. Topic 587" in mail.outbox[-1].body
