"""After a reopening, nothing presents a topic as possible that announced awards have filled."""

from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from protocols import answering, changes
from tests import runs
from tests.api import Api
from tests.factories import add_pairs, make_supervisor
from tests.funding import make_fund, make_group, make_limit
from tests.support import mails_to, signed_in, text_of

TABLE = """
    Ana Tides 1 9
    Ana Frost 2 1
    Bob Reefs 1 8
    Ivy Tides 1 7
    Ivy Moss  2 6
    Wes Tides 1 2
    Wes Reefs 2 2
"""
NOTE = "The grants already awarded leave no room on"


def reopen(campaign, chair, named, protocol="safe"):
    """Ana is fixed on Tides, Bob gives up his grant, and Ivy is offered it."""
    runs.launch(campaign, protocol)
    runs.finish(campaign)
    answering.withdraw(named["Bob"].user, named["Bob"])
    changes.reopen(chair, campaign, offers_end=timezone.now() + timedelta(40), reason="A grant")
    return runs.open_offer(named["Ivy"])


@pytest.fixture
def named(campaign):
    return add_pairs(campaign, TABLE)


@pytest.fixture
def offer(campaign, chair, named):
    return reopen(campaign, chair, named)


def url(name, offer):
    return reverse(f"answers:{name}", args=[offer.student.campaign_id, offer.pk])


def promised(text):
    """What is said before the note on the topics that are filled."""
    return text.partition(NOTE)[0]


def test_the_offer_promises_only_what_is_left(offer):
    page = text_of(signed_in(offer.student.user).get(url("offer", offer)))
    for text in (page, mails_to(offer.student.user)[-1].body):
        assert "a grant on this topic" in text
        assert "Moss" in promised(text)
        assert "Tides" not in promised(text)
        assert f"{NOTE}: Tides" in text
        assert "any of them" not in text
    assert "stay in the running" not in page


def test_she_cannot_keep_only_the_filled_topic(offer):
    client = signed_in(offer.student.user)
    for ask in (client.get, client.post):
        assert ask(url("confirm", offer) + "?answer=decline-1").url == url("offer", offer)
    offer.refresh_from_db()
    assert offer.is_open


def test_a_supervisors_cap_fills_their_other_topics(campaign, chair):
    named = add_pairs(campaign, TABLE.replace("Ivy Tides", "Ivy Waves"))
    boss = make_supervisor(campaign, cap=1)
    campaign.topics.filter(title__in=["Tides", "Waves"]).update(supervisor=boss)
    offer = reopen(campaign, chair, named)
    assert "Waves" not in promised(mails_to(offer.student.user)[-1].body)


@pytest.mark.parametrize("rule", ["fund", "limit", "limit on students"])
def test_a_fund_or_a_limit_that_awards_have_used_up_fills_its_topics(campaign, chair, rule):
    named = add_pairs(campaign, TABLE.replace("Ivy Tides", "Ivy Waves"))
    sea = make_group(campaign, "Sea", named["Tides"], named["Waves"])
    if rule == "fund":
        make_fund(campaign, "Coast", 1, sea)
        make_fund(campaign, "Land", 1, make_group(campaign, "Dry", named["Reefs"], named["Moss"]))
    elif rule == "limit":
        make_limit(campaign, "Marine lab", 1, sea)
    else:
        make_limit(
            campaign, "Few", 1, sea, make_group(campaign, "Abroad", named["Ana"], named["Ivy"])
        )
    offer = reopen(campaign, chair, named, "rolling")
    body = mails_to(offer.student.user)[-1].body
    assert "Waves" in body
    assert "Waves" not in promised(body)


def test_a_topic_with_a_place_left_stays_possible(campaign, chair, named):
    campaign.topics.filter(title="Tides").update(places=2)
    offer = reopen(campaign, chair, named)
    assert "one of these 2 topics" in mails_to(offer.student.user)[-1].body


def test_her_receipts_promise_only_what_is_left(offer):
    runs.reply(offer.student)
    page = text_of(signed_in(offer.student.user).get(url("receipt", offer)))
    for text in (page, mails_to(offer.student.user)[-1].body):
        assert "Moss" in promised(text)
        assert "Tides" not in promised(text)


def test_one_who_keeps_only_a_filled_topic_by_the_api_is_told_so(campaign, offer):
    api = Api(offer.student.user, campaign.pk)
    api.post(f"offers/{offer.pk}/answer/", {"answer": "decline", "cut": 1})
    body = mails_to(offer.student.user)[-1].body
    assert NOTE in body
    assert "Tides" not in promised(body)
    assert "left the competition" not in body


def test_a_waiting_student_reads_which_topics_are_filled(campaign, named, offer):
    text = text_of(signed_in(named["Wes"].user).get(reverse("answers:status", args=[campaign.pk])))
    assert "Reefs" in promised(text)
    assert "Tides" not in promised(text)


def test_a_winners_later_mail_names_her_topic_alone(campaign, chair, named):
    frost = named["Ana"].candidacies.get(rank=2)
    named["Ana"].candidacies.create(topic=named["Moss"], rank=3, value=1)
    reopen(campaign, chair, named)
    changes.withdraw_topic(chair, frost.topic, reason="Its supervisor has left")
    body = mails_to(named["Ana"].user)[-1].body
    assert "Tides" in body
    assert "Moss" not in body


def test_the_jury_and_the_api_read_the_same(campaign, chair, named, offer):
    assert Api(chair, campaign.pk).get(f"offers/{offer.pk}/")["topics"] == [named["Moss"].pk]
    pages = [
        reverse("dashboard:offers", args=[campaign.pk]) + "?status=open",
        reverse("dashboard:offer", args=[campaign.pk, offer.pk]),
        reverse("changes:student", args=[campaign.pk, offer.student_id]),
    ]
    for page in pages:
        text = text_of(signed_in(chair).get(page))
        assert "Moss" in text
        assert "Tides" not in text


def test_offers_that_would_follow_leave_out_the_filled_topic(campaign, chair, named, offer):
    api = Api(chair, campaign.pk)
    dry = api.post("run/changes/grants/", {"grants": 3, "reason": "More", "dry_run": True})
    assert dry["consequences"]["offers"] == [
        {"student": named["Wes"].pk, "topics": [named["Reefs"].pk]}
    ]
    page = signed_in(chair).get(reverse("dashboard:what-if", args=[campaign.pk, offer.pk]))
    assert "Reefs" in text_of(page)
    assert "Wes Tides" not in text_of(page)


def test_a_topic_given_up_comes_back_and_an_old_page_records_nothing(named, offer):
    client, confirm = signed_in(offer.student.user), url("confirm", offer) + "?answer=accept"
    seen = client.get(confirm).context["seen"]
    answering.withdraw(named["Ana"].user, named["Ana"])
    text = text_of(client.post(confirm, {"seen": seen}, follow=True))
    assert "Nothing was recorded" in text
    assert "one of these 2 topics" in text
