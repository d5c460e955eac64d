"""Answers in advance on the student's pages, on the jury's, and in the API."""

from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from grants.campaigns.models import Campaign
from grants.campaigns.services import update_campaign
from jury.api.tokens.services import create_token
from jury.dashboard.forecast.selectors import compare
from jury.dashboard.launch import launch
from jury.dashboard.readiness import last_change
from jury.dashboard.services import ask_for_forecast
from jury.privacy.archive import data_of
from jury.privacy.erasure import erase
from protocols.in_advance.services import give
from protocols.models import StandingAnswer
from protocols.standing_answers import answer_of
from tests import runs
from tests.factories import add_pairs
from tests.support import link_in, mails_to, signed_in, text_of


@pytest.fixture
def named(campaign):
    return add_pairs(campaign, runs.TABLE)


def read(user, name, campaign, *ids, query=""):
    url = reverse(name, args=[campaign.pk, *ids]) + query
    return text_of(signed_in(user).get(url, follow=True))


def confirmation(client, campaign, **chosen):
    """The page that follows the question, and what its button sends."""
    question = reverse("answers:in-advance-question", args=[campaign.pk])
    page = client.post(question, chosen, follow=True)
    return page, lambda: client.post(
        page.request["PATH_INFO"], {**chosen, "seen": page.context["seen"]}, follow=True
    )


def test_a_question_its_consequence_and_a_receipt(campaign, chair, named):
    update_campaign(chair, campaign, conditions="Obtain your degree.")
    ana = named["Ana"]
    client = signed_in(ana.user)
    assert "Answer in advance" in read(ana.user, "answers:status", campaign)
    question = client.get(reverse("answers:in-advance", args=[campaign.pk]), follow=True)
    assert "does not improve your chance of a grant" in text_of(question)
    assert "All the topics above Only “Algae”" in text_of(question)
    assert b"checked" not in question.content

    page, confirm = confirmation(client, campaign, cut=1, accept="on")
    for words in ("accepted at once", "14 days", "You drop, for good Bees", "Obtain your degree."):
        assert words in text_of(page)
    assert answer_of(ana) is None
    for _click in range(2):
        assert "You have accepted in advance" in text_of(confirm())
    (receipt,) = mails_to(ana.user)
    assert "- Algae" in receipt.body
    assert "Bees" not in receipt.body

    back = client.post(reverse("answers:in-advance-take-back", args=[campaign.pk]), follow=True)
    assert "You have taken back your acceptance" in text_of(back)
    assert "Bees" not in read(ana.user, "answers:in-advance-question", campaign)


def test_the_only_choice_is_already_ticked(campaign, named):
    ana = named["Ana"]
    ana.candidacies.filter(rank__gt=1).delete()
    page = signed_in(ana.user).get(reverse("answers:in-advance-question", args=[campaign.pk]))
    assert page.text.count(" checked") == 1
    assert " checked" in str(page.context["form"]["cut"])


@pytest.mark.parametrize("chosen", [{}, {"cut": "7"}, {"cut": "x" * 5000}, {"accept": "on"}])
def test_no_choice_records_nothing(campaign, named, chosen):
    client = signed_in(named["Ana"].user)
    page, _ = confirmation(client, campaign, **chosen)
    assert page.status_code == 400
    client.post(reverse("answers:in-advance-confirm", args=[campaign.pk]), chosen)
    assert not StandingAnswer.objects.exists()


def test_conditions_that_changed_under_the_page_are_not_accepted(campaign, chair, named):
    _, confirm = confirmation(signed_in(named["Ana"].user), campaign, cut=2, accept="on")
    update_campaign(chair, campaign, conditions="Teach 200 hours.")
    assert "Nothing was recorded" in text_of(confirm())
    assert not StandingAnswer.objects.exists()


def test_an_offer_that_came_under_the_page_is_shown(campaign, named):
    _, confirm = confirmation(signed_in(named["Ana"].user), campaign, cut=1, accept="on")
    runs.launch(campaign)
    page = text_of(confirm())
    assert "needs an answer of its own" in page
    assert "You are offered a PhD grant" in page


def test_a_receipt_leads_to_the_grant_once_there_is_one(campaign, named):
    ana = named["Ana"]
    give(ana.user, ana, accept=True)
    runs.launch(campaign)
    client = signed_in(ana.user)
    receipt, grant = (text_of(client.get(link_in(m), follow=True)) for m in mails_to(ana.user))
    assert "You have accepted a PhD grant" in receipt
    assert "You had accepted it in advance" in grant


def test_an_answer_does_not_tell_of_a_launch_that_waits_for_approval(campaign, named):
    Campaign.objects.update(chair_approves=True)
    ben = named["Ben"]
    give(ben.user, ben, cut=1)
    before = read(ben.user, "answers:status", campaign)
    runs.launch(campaign)
    assert read(ben.user, "answers:status", campaign) == before


def test_one_who_gave_up_topics_reads_so_at_the_end(campaign, chair, named):
    ben = named["Ben"]
    give(ben.user, ben, cut=1)
    runs.launch(campaign)
    assert "See or change your answer" in read(ben.user, "answers:status", campaign)
    runs.finish(campaign)
    assert "You answered in advance" in mails_to(ben.user)[-1].body
    assert "declined" not in read(ben.user, "answers:status", campaign)


def test_it_is_in_a_students_data_and_goes_with_them(campaign, admin, named):
    ben = named["Ben"]
    give(ben.user, ben, cut=1, accept=True)
    runs.launch(campaign)
    (application,) = data_of(ben.user)["applications"]
    assert application["answer_in_advance"]["topics_given_up"] == ["Bees"]
    erase(admin, ben.user)
    assert not StandingAnswer.objects.exists()
    assert runs.finish(campaign)
    assert runs.verdict(campaign).problem is None


def test_the_chair_invites_records_and_counts(campaign, chair, juror, named):
    client, ben = signed_in(chair), named["Ben"]
    assert "Invite them, or record an answer" in read(chair, "dashboard:home", campaign)
    invited = client.post(reverse("in-advance:invite", args=[campaign.pk]), follow=True)
    assert "4 students are invited" in text_of(invited)

    url = reverse("in-advance:record", args=[campaign.pk, ben.pk])
    answer = {"cut": 1, "accept": "on", "seen": client.get(url).context["form"]["seen"].value()}
    assert client.post(url, answer).status_code == 400
    page = text_of(client.post(url, answer | {"reason": "He rang"}, follow=True))
    assert "Gave up 1 topic. Recorded by the chair" in page
    assert "Record an answer" not in read(juror, "in-advance:answers", campaign)
    assert "He rang" in read(juror, "log:entries", campaign)
    assert "in advance: 1 of the 4 students" in read(chair, "dashboard:home", campaign)

    runs.launch(campaign, "sequential")
    assert "in advance: 1 of the 3 students" in read(juror, "dashboard:home", campaign)
    client.post(reverse("in-advance:take-back", args=[campaign.pk, ben.pk]), {"reason": "Again"})
    assert "1 more has only given up" in read(juror, "dashboard:home", campaign)


def test_answers_do_not_outdate_the_page_of_the_launch(campaign, chair, named):
    seen = last_change(campaign)
    give(named["Ana"].user, named["Ana"], accept=True)
    assert launch(chair, campaign, "safe", seen=seen).offers.accepted().count() == 1


def test_the_list_takes_a_flat_number_of_queries(campaign, chair, named):
    client, counts = signed_in(chair), []
    for names in (["Ana"], ["Ben", "Cleo", "Dan"]):
        for name in names:
            give(named[name].user, named[name], accept=True)
        with CaptureQueriesContext(connection) as queries:
            client.get(reverse("in-advance:answers", args=[campaign.pk]))
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_the_forecast_takes_the_share_and_shows_days(monkeypatch, campaign, chair, named):
    def days(share):
        end_by = timezone.localdate() + timedelta(days=6)
        asked = {"leave": 0, "raise_bar": 0, "wave_days": 5, "end_by": end_by}
        forecast = ask_for_forecast(chair, campaign, in_advance=share, **asked)
        forecast.refresh_from_db()
        (summary,) = (s for s in compare(forecast).summaries if s.protocol == "sequential")
        return summary.days.mean, summary.in_time

    monkeypatch.setattr("jury.dashboard.tasks.RUNS", 3)
    give(named["Ana"].user, named["Ana"], accept=True)
    page = signed_in(chair).get(reverse("dashboard:forecast", args=[campaign.pk]))
    assert page.context["form"]["in_advance"].value() == 25
    assert [days(0), days(100)] == [(10, 0), (0, 100)]
    update_campaign(chair, campaign, earliest_deadline=timezone.now() + timedelta(days=30))
    assert days(0) == (35, 0)
    assert "Days until the run settles" in read(chair, "dashboard:forecast", campaign)


def api(user, student):
    client = signed_in(user)
    url = reverse("api:standing-answer", args=[student.campaign_id, student.pk])
    headers = {"Authorization": f"Bearer {create_token(user, name='Test')}"}

    def call(method, body="", query=""):
        send = getattr(client, method)
        return send(url + query, body, content_type="application/json", headers=headers)

    return call


def test_a_student_puts_gets_and_deletes_their_own(campaign, named):
    ana = named["Ana"]
    call = api(ana.user, ana)
    assert call("get").status_code == 404
    given = call("put", {"cut": 1, "accept": True}).json()
    assert given == call("get").json()
    assert (given["cut"], given["accept"], given["topics"]) == (1, True, [named["Algae"].pk])
    assert call("put", {"cut": 2}).json()["errors"][0]["code"] == "bad-cut"
    for body in ({"cut": 0}, {"cut": 10**20}, {"acept": True}):
        assert call("put", body).status_code == 400
    assert api(named["Ben"].user, ana)("get").status_code == 404
    assert [call("delete").status_code for _ in range(2)] == [204, 204]
    assert call("get").json() == given | {"accept": False, "acceptance": "taken-back"}
    runs.launch(campaign)
    assert call("put", {"accept": True}).status_code == 409


def test_the_chair_records_one_through_the_api_with_a_reason(chair, juror, named):
    call, body = api(chair, named["Ana"]), {"cut": 2, "accept": True}
    assert call("put", body).status_code == 409
    assert api(juror, named["Ana"])("put", body | {"reason": "Rang"}).status_code == 403
    for reason in ({"body": {"reason": "Rang"}}, {"query": "?reason=Rang"}):
        assert call("put", body | {"reason": "Rang"}).json()["by_chair"]
        assert call("delete").status_code == 409
        assert call("delete", **reason).status_code == 204
        assert not call("get").json()["accept"]
