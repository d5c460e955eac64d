"""A whole competition, from the call to the letter, on PostgreSQL, Redis, Celery and SMTP."""

from datetime import UTC, datetime, timedelta

import pytest
from playwright.sync_api import expect

from grants import pdf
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
from tests.drill.production import production
from tests.pdfs import shaped_text

pytestmark = [pytest.mark.browser, pytest.mark.slow]

FILE = {"name": "file.pdf", "mimeType": "application/pdf", "buffer": pdf.build("File", [])}
FILES = {"Ada": "18", "Bo": "15", "Cy": "11"}
INTERVIEWS = {"Ada": "9", "Bo": "14"}
NOW = datetime.now(UTC)


def address(name):
    return f"{name.lower()}@uni.example"


def fill(page, fields):
    for label, text in fields.items():
        page.get_by_label(label).first.fill(text)


def says(page, text):
    expect(page.locator("main")).to_contain_text(text)


def mail(site, name, words=""):
    return mail_about(site.smtp, address(name), words)


def sign_in(page, message):
    page.goto(link_of(message.body))
    page.get_by_role("main").get_by_role("button", name="Sign in").click()


def values(chair, tab):
    follow(chair, "Values", exact=True)
    follow(chair, tab, exact=True)


def set_dates(chair, closes):
    follow(chair, "Settings", exact=True)
    chair.check("#id_is_public")
    chair.fill("#id_applications_open", f"{NOW - timedelta(2):%Y-%m-%dT%H:%M}")
    chair.fill("#id_applications_close", f"{closes:%Y-%m-%dT%H:%M}")
    press(chair, "Save")
    says(chair, "The settings are saved")


def open_the_call(chair):
    follow(chair, "Add topics")
    follow(chair, "Add a topic")
    fill(chair, {"Title": "Tides", "Description": "How the moon moves sand."})
    chair.locator("main form button").first.click()
    follow(chair, "Jury", exact=True)
    fill(chair, {"E-mail address": address("Ida"), "Name": "Ida"})
    press(chair, "Send the invitation")
    set_dates(chair, NOW + timedelta(2))
    call = chair.locator("#step-applications a[href*='/calls/']").inner_text()
    follow(chair, "Ask for documents, answers or references")
    for link, fields in {
        "Ask for a document": {"Name": "Curriculum"},
        "Ask for references": {"Letters of reference for each": "1"},
    }.items():
        follow(chair, link)
        fill(chair, fields)
        press(chair, "Save")
    return call


def set_the_stages(chair):
    values(chair, "Method")
    expect(chair.get_by_label("Blind scoring")).to_be_checked()
    chair.get_by_label("Jurors score on weighted criteria").check()
    press(chair, "Save the method")
    follow(chair, "Score in stages")
    for name, rule, criterion in [
        ("Files", {"Students who go through": "2"}, "Record"),
        ("Interview", {"Pass mark": "10"}, "Talk"),
    ]:
        follow(chair, "Add a stage")
        fill(chair, {"Name": name, **rule})
        press(chair, "Save the stage")
        follow(chair, f"Add a criterion ({name})")
        fill(chair, {"Name": criterion, "Guidance": f"Judge the {criterion.lower()} alone."})
        chair.get_by_label("The student, once").check()
        press(chair, "Save the criterion")


def apply(student, referee, site, call, name):
    student.goto(call)
    fill(student, {"E-mail address": address(name)})
    press(student, "Send me the link")
    sign_in(student, mail(site, name))
    fill(student, {"Your full name": name})
    press(student, "Start my application")
    follow(student, "Attach Curriculum")
    student.get_by_label("PDF file").set_input_files(FILE)
    press(student, "Attach the document")
    follow(student, "Name a referee")
    fill(student, {"Referee’s name": "Dr Okoye", "Referee’s e-mail": address(f"tutor.{name}")})
    press(student, "Ask them for a letter")
    follow(student, "Choose your topics")
    student.get_by_label("Tides").check()
    press(student, "Continue to the ranks")
    press(student, "Send my application")
    says(student, "Your application is received")
    referee.goto(link_of(mail(site, f"tutor.{name}").body))
    referee.get_by_label("PDF file").set_input_files(FILE)
    press(referee, "Send the letter")
    says(referee, "your letter has arrived")


def score(page, criterion, marks):
    values(page, "My scores")
    follow(page, "Start scoring")
    for name, points in marks.items():
        expect(page.locator("h1")).to_contain_text(name)
        fill(page, {criterion: points, "Your comment": f"The chair on {name}"})
        press(page, "Save and go to the next")


def score_blind(juror, site):
    sign_in(juror, mail(site, "Ida", "invited"))
    expect(juror.locator("h1")).to_have_text("3 applications to score")
    follow(juror, "Score the next one")
    for shown in ("Dr Okoye", "Curriculum", "How the moon moves sand.", "Judge the record alone."):
        says(juror, shown)
    expect(juror.locator("main")).not_to_contain_text("The chair on Ada")
    fill(juror, {"Record": "16"})
    press(juror, "Save and stay here")
    says(juror, "The chair on Ada")


def open_the_list(chair, stage):
    values(chair, "Stages")
    follow(chair, stage, exact=True)


def close(chair, stage):
    open_the_list(chair, stage)
    follow(chair, "Close the stage")
    chair.get_by_label("Close it although").check()
    press(chair, "Close the stage")
    says(chair, "The stage is closed")


def release(chair):
    follow(chair, "Read and release their notices")
    press(chair, "Release the notices")
    says(chair, "1 notice is released")


def offer_slots(chair):
    open_the_list(chair, "Interview")
    follow(chair, "Interview slots for this stage")
    follow(chair, "Offer interview slots")
    chair.get_by_label("Day", exact=True).fill(f"{NOW + timedelta(3):%Y-%m-%d}")
    fill(chair, {"starts at": "09:00", "ends by": "12:00", "Room": "B 12"})
    chair.locator("main form button").first.click()
    follow(chair, "Invite them to book")
    press(chair, "Send the invitations")


def test_from_the_call_through_a_shortlist_and_an_interview_to_the_letter(new_page, tmp_path):
    chair, juror, referee = new_page(), new_page(), new_page()
    students = {name: new_page(width=360) for name in FILES}
    with production(tmp_path / "data") as site:
        create_campaign(chair, site, grants=1)
        call = open_the_call(chair)
        set_the_stages(chair)
        for name, student in students.items():
            apply(student, referee, site, call, name)
        set_dates(chair, NOW - timedelta(1))

        score(chair, "Record", FILES)
        score_blind(juror, site)
        close(chair, "Files")
        students["Cy"].reload()
        says(students["Cy"], "Your application is received")
        release(chair)
        assert "not shortlisted" in mail(site, "Cy", "decision").body

        offer_slots(chair)
        bo = students["Bo"]
        bo.context.clear_cookies()
        sign_in(bo, mail(site, "Bo", "interview"))
        bo.get_by_label("09:00").check()
        press(bo, "Book this slot")
        with bo.expect_download() as download:
            follow(bo, "Add it to your calendar")
        assert "LOCATION:B 12" in download.value.path().read_text()
        score(chair, "Talk", INTERVIEWS)
        close(chair, "Interview")
        release(chair)
        assert "pass mark of 10" in " ".join(mail(site, "Ada", "decision").body.split())

        follow(chair, "Overview")
        chair.locator("#step-launch a.button").click()
        press(chair, "Launch with Safe")
        answer_until_settled(chair, bo, site.smtp, {address("Bo"): 1})
        [award] = close_and_export(chair, tmp_path)
        assert (award["email"], float(award["value"])) == (address("Bo"), 14.5)

        bo.goto(link_of(outcome_mail(site.smtp, address("Bo")).body))
        with bo.expect_download() as download:
            follow(bo, "Download your award letter")
        assert "Tides" in shaped_text(download.value.path().read_bytes(), "-layout")
