from datetime import timedelta

import pytest
import time_machine
from django.core import mail
from django.core.exceptions import PermissionDenied
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from grants.campaigns.models import Campaign
from jury.circulars.services import Circular, send_circular
from protocols import answering
from tests import runs
from tests.factories import add_pairs, make_campaign, make_student
from tests.support import at_once, mails_to, signed_in, text_of

WORDS = {
    "subject": "Room {{ x }} <b>",
    "text": "It is {% now 'Y' %} & B12.\r\n\r\n\r\nBring an id.",
}


@pytest.fixture
def named(campaign):
    named = add_pairs(campaign, "Ana Tides 1 9")
    named["Gus"], named["Ivy"] = make_student(campaign, "Gus"), make_student(campaign, "Ivy")
    make_student(campaign, "Nemo", user=None)
    make_student(make_campaign(), "Gus of another campaign")
    return named


@pytest.fixture
def post(campaign, chair):
    client, page = signed_in(chair), reverse("circulars:write", args=[campaign.pk])
    return lambda query, **data: client.post(f"{page}?{query}", WORDS | data, follow=True)


def test_the_chair_previews_and_sends_to_the_filtered_list_once(named, campaign, post):
    preview = post("show=no-topics")
    text = text_of(preview)
    assert "Write to 2 applicants Gus , Ivy ." in text
    assert "1 more student on this list has no address" in text
    assert "Dear Gus, It is {% now 'Y' %} & B12." in text
    assert not mail.outbox

    digest = preview.context["digest"]
    assert "Your mail to 2 applicants" in text_of(post("show=no-topics", send=digest))
    assert "Nothing was sent twice" in text_of(post("show=no-topics", send=digest))
    assert [message.to for message in mail.outbox] == [[named[n].email] for n in ("Gus", "Ivy")]
    (message,) = mails_to(named["Ivy"].user)
    assert message.subject == WORDS["subject"]
    assert message.body.startswith("Dear Ivy,\n\nIt is {% now 'Y' %} & B12.\n\nBring an id.\n\n")
    assert "/sign-in/link/" not in message.body
    entry = campaign.entries.get(action="applicants.mailed")
    assert (entry.after, entry.note.text[-12:]) == ({"students": 2}, "Bring an id.")


def test_a_wider_list_gets_it_except_for_those_who_had_it_that_day(named, post):
    post("q=gus", send=post("q=gus").context["digest"])
    wider = post("")
    assert "1 of them has had this very mail" in text_of(wider)
    post("", send=wider.context["digest"])
    assert len(mail.outbox) == 3
    with time_machine.travel(timezone.now() + timedelta(days=2)):
        assert post("").context["to_send"] == 3


@pytest.mark.parametrize("change", ["text", "list"])
def test_nothing_leaves_that_was_not_previewed(named, campaign, post, change):
    digest, words = post("").context["digest"], {}
    if change == "list":
        make_student(campaign, "Newcomer")
    else:
        words = {"text": "Other words"}
    response = post("", send=digest, **words)
    assert "has changed since the preview" in text_of(response)
    assert (WORDS | words)["text"][-5:] in response.context["form"]["text"].value()
    assert not mail.outbox


def test_an_empty_mail_or_list_is_not_sent(named, post):
    assert post("", text=" ", send="x").status_code == 400
    assert "Nobody on this list has an address" in text_of(post("q=nemo"))
    assert not mail.outbox


def test_two_clicks_at_once_send_it_once(named, campaign, chair):
    def click():
        fresh = Campaign.objects.get(pk=campaign.pk)
        circular = Circular(fresh, fresh.students.all(), "Subject", "Text")
        return send_circular(chair, circular, seen=circular.digest())

    assert sorted(at_once(click, click)) == [0, 3]


def test_a_juror_does_not_send_one(named, campaign, juror):
    circular = Circular(campaign, campaign.students.all(), "Subject", "Text")
    with pytest.raises(PermissionDenied):
        send_circular(juror, circular, seen=circular.digest())


def test_the_preview_takes_a_flat_number_of_queries(named, campaign, post):
    with CaptureQueriesContext(connection) as few:
        post("")
    count = len(few)
    for number in range(20):
        make_student(campaign, f"Student {number}")
    with CaptureQueriesContext(connection) as many:
        assert "and 15 others" in text_of(post(""))
    assert len(many) == count


def test_the_list_of_students_leads_here_with_its_filter(named, campaign, chair, juror):
    students = reverse("preparation:students", args=[campaign.pk])
    link = f'/campaigns/{campaign.pk}/students/write/?q=u"'
    assert link in signed_in(chair).get(students, {"q": "u", "page": 1}).text
    assert link not in signed_in(juror).get(students, {"q": "u"}).text


def test_after_the_launch_a_list_is_of_those_offered_accepted_or_waiting(campaign, post):
    named = add_pairs(campaign, runs.TABLE)
    runs.launch(campaign)
    runs.reply(named["Ana"])
    answering.withdraw(named["Dan"].user, named["Dan"])
    shown = {
        show: [student.name for student in post(f"show={show}").context["named"]]
        for show in ("accepted", "offered", "waiting")
    }
    assert shown == {"accepted": ["Ana"], "offered": ["Ben"], "waiting": ["Cleo"]}


def test_a_list_is_of_those_who_went_on_to_a_stage(campaign, chair, post):
    named = add_pairs(campaign, runs.TABLE)
    files, talks = (campaign.stages.create(name=name) for name in ("Files", "Talks"))
    files.passages.create(student=named["Ben"], result="through")
    listed = signed_in(chair).get(reverse("preparation:students", args=[campaign.pk]))
    assert "Went on to: Talks" in text_of(listed)
    assert list(post(f"show=stage-{talks.pk}").context["named"]) == [named["Ben"]]
