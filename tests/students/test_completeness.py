"""The documents that a call asks for, what is missing, and who is reminded of it."""

from datetime import timedelta

import pytest
import time_machine
from django.core import mail
from django.core.exceptions import ValidationError
from django.test import Client
from django.utils import timezone

from grants.campaigns.services import update_campaign
from students import services, tasks
from students.documents import MOST_DOCUMENTS
from students.progress import Progress, states_of
from tests.factories import make_student, make_supervisor, make_user
from tests.students.applying import PDF, open_call, upload, url
from tests.support import link_in, mails_to, signed_in, text_of


@pytest.fixture
def topics(campaign):
    return open_call(campaign, "Ants", "Bees")


@pytest.fixture
def ana(campaign, topics):
    return make_student(campaign, "Ana")


def home(student):
    return text_of(signed_in(student.user).get(url("applications:application", student.campaign)))


def attach(student, key, file=None):
    page = f"{url('applications:application', student.campaign)}attach/{key}/"
    return signed_in(student.user).post(page, {"file": file or upload()}, follow=True)


def state_of(student):
    return states_of(student.campaign, [student])[student.pk]


def rank(student, *topics):
    services.send_application(student.user, student, ranks={t.pk: 1 for t in topics})


def test_an_application_is_received_only_with_its_required_documents(campaign, ana, topics):
    cv = campaign.requirements.create(name="Curriculum")
    letter = campaign.requirements.create(name="Motivation", per_topic=True)
    campaign.requirements.create(name="Thesis", required=False)
    assert "Still missing: Your ranked topics Curriculum" in home(ana)
    assert state_of(ana) == "draft"

    rank(ana, *topics)
    missing = "Curriculum Motivation, for “Ants” Motivation, for “Bees”"
    assert f"is not complete. What you have sent is saved. Still missing: {missing}" in home(ana)
    for key in (cv.pk, f"{letter.pk}-{topics[0].pk}"):
        attach(ana, key)
        assert (state_of(ana), "is received" in home(ana)) == ("incomplete", False)
    attach(ana, f"{letter.pk}-{topics[1].pk}")
    assert (state_of(ana), "is received" in home(ana)) == ("received", True)
    warning, receipt = mails_to(ana.user)
    assert "- Motivation, for “Bees”" in warning.body
    assert receipt.subject.startswith("Receipt")
    assert ["/sign-in/" in link_in(each) for each in (warning, receipt)] == [True, False]

    services.remove_document(ana.user, cv.documents.get())
    assert state_of(ana) == "incomplete"
    assert "not complete" in mails_to(ana.user)[-1].subject


def test_a_new_file_replaces_the_old_and_a_bad_one_leaves_it(campaign, ana):
    cv = campaign.requirements.create(name="Curriculum")
    for name in ("old.pdf", "new.pdf", "new.pdf"):
        attach(ana, cv.pk, upload(name))
    assert "not a PDF" in text_of(attach(ana, cv.pk, upload("word.pdf", b"PK")))
    assert [document.name for document in ana.attachments()] == ["new.pdf"]
    assert campaign.entries.filter(action="document.added").count() == 2


def test_documents_that_are_asked_for_leave_room_for_others(campaign, ana):
    for number in range(MOST_DOCUMENTS + 1):
        attach(ana, campaign.requirements.create(name=f"Paper {number}").pk)
    services.add_document(ana.user, ana, file=upload())
    assert len(Progress(ana).other_documents) == 1


def test_a_document_for_a_topic_is_for_that_topics_supervisor_and_goes_with_it(
    campaign, ana, topics
):
    letter = campaign.requirements.create(name="Motivation", per_topic=True)
    assert attach(ana, f"{letter.pk}-{topics[0].pk}").status_code == 404
    rank(ana, *topics)
    for topic in topics:
        topic.supervisor = make_supervisor(campaign, f"Dr {topic}"[:4])
        topic.save()
        attach(ana, f"{letter.pk}-{topic.pk}", upload(f"for-{topic}.pdf"))
    reader = signed_in(topics[0].supervisor.user)
    page = text_of(reader.get(url("supervision:applicant", campaign, topics[0], ana)))
    assert ("for-Ants" in page, "Bees" in page) == (True, False)
    answers = [reader.get(url("applications:document", campaign, d)) for d in ana.attachments()]
    assert [answer.status_code for answer in answers] == [200, 404]
    rank(ana, topics[0])
    assert [document.name for document in ana.attachments()] == ["for-Ants.pdf"]


def test_a_pdf_shown_in_place_is_never_a_page_of_ours(campaign, ana, juror):
    both = b"<html><script src='/x.js'></script>" + PDF
    document = services.add_document(ana.user, ana, file=upload("a.html", both))
    shown = signed_in(juror).get(url("applications:document", campaign, document) + "?inline")
    assert shown["Content-Disposition"].startswith("inline")
    assert (shown["Content-Type"], shown["X-Content-Type-Options"]) == (
        "application/pdf",
        "nosniff",
    )
    assert shown["Content-Security-Policy"].startswith("default-src 'none'")
    assert "script-src" not in shown["Content-Security-Policy"]


def test_a_draft_can_be_withdrawn_and_begun_again(campaign, ana):
    services.add_document(ana.user, ana, file=upload())
    services.withdraw_application(ana.user, ana)
    assert (state_of(ana), ana.documents.count()) == ("withdrawn", 0)
    services.add_document(ana.user, ana, file=upload())
    assert state_of(ana) == "draft"


def test_who_never_ranks_a_topic_is_reminded_once_in_his_own_language(campaign, topics, chair):
    update_campaign(chair, campaign, language="fr")
    gus, done, gone = make_user(), make_student(campaign, "Done"), make_student(campaign, "Gone")
    browser = Client(headers={"Accept-Language": "en"})
    browser.force_login(gus)
    browser.post(url("applications:start", campaign), {"name": "Gus"})
    for student in (done, gone):
        rank(student, topics[0])
    services.withdraw_application(gone.user, gone)
    mail.outbox.clear()
    tasks.sweep()
    assert not mail.outbox
    with time_machine.travel(campaign.applications_close - timedelta(hours=47)):
        tasks.sweep()
        tasks.sweep()
        (reminder,) = mail.outbox
        assert reminder.to == [gus.email]
        assert "Without a topic, you will get no offer" in reminder.body
        assert "Choose your topics" in text_of(Client().post(link_in(reminder), follow=True))
    gus.refresh_from_db()
    assert gus.language == "en"


def test_nobody_is_reminded_too_late_but_a_later_deadline_has_its_reminder(campaign, ana):
    closes = campaign.applications_close
    ben = make_student(campaign, "Ben", more_time_until=closes + timedelta(days=5))
    for days, reminded in [(1, []), (4, [[ben.email]])]:
        with time_machine.travel(closes + timedelta(days=days)):
            tasks.sweep()
        assert [message.to for message in mail.outbox] == reminded


def test_a_draft_hears_that_applications_close_early(campaign, chair, ana):
    signed_in(ana.user)
    later = make_student(campaign, "Ben", applied_at=timezone.now())
    campaign.students.filter(pk=later.pk).update(more_time_until=timezone.now() + timedelta(30))
    update_campaign(chair, campaign, applications_close=timezone.now())
    (message,) = mail.outbox
    assert (message.to, "ask for more time" in message.body) == ([ana.email], True)


@pytest.mark.parametrize(
    ("least", "most", "said"),
    [(3, 10, "Choose 2 topics."), (1, 10, "between 1 and 2 topics"), (1, 1, "Choose 1 topic.")],
)
def test_the_numbers_of_topics_fit_those_that_exist(campaign, ana, topics, least, most, said):
    open_call(campaign, least_topics=least, most_topics=most)
    assert said in home(ana)
    rank(ana, *topics[:most])
    assert state_of(ana) == "received"


def test_the_minimum_still_binds_where_topics_are_short(campaign, ana, topics):
    open_call(campaign, least_topics=3)
    with pytest.raises(ValidationError, match="at least 2 topics"):
        rank(ana, topics[0])
