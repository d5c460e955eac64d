from decimal import Decimal
from functools import partial

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.test import Client
from django.urls import reverse

from grants.campaigns.models import Action
from grants.campaigns.services import update_campaign
from protocols import answering, approving, changes, tasks
from protocols.answering import Answer
from protocols.models import Offer, Standing
from tests import runs
from tests.factories import add_pairs, make_campaign
from tests.runs import awaited, fresh_run, open_offer, reply
from tests.support import at_once, link_in, mails_to, signed_in, text_of

TIED = """
    Eve First  1 5
    Eve Second 2 5
    Eve Twin   2 5
    Eve Last   3 5
"""


def url(name, offer):
    return reverse(f"answers:{name}", args=[offer.run.campaign_id, offer.pk])


def send(offer, key, client=None):
    client = client or signed_in(offer.student.user)
    return text_of(client.post(f"{url('confirm', offer)}?answer={key}", follow=True))


def home(student):
    path = reverse("answers:status", args=[student.campaign_id])
    return text_of(signed_in(student.user).get(path))


@pytest.fixture
def eve(campaign):
    student = add_pairs(campaign, TIED)["Eve"]
    runs.launch(campaign)
    return student


def test_a_student_reads_confirms_and_gets_a_receipt(client, named, run):
    ana, offer = named["Ana"], open_offer(named["Ana"])
    question = client.post(link_in(mails_to(ana.user)[0]), follow=True)
    assert "one of these 2 topics" in text_of(question)
    assert b"checked" not in question.content
    assert "Choose one of the answers" in text_of(client.post(url("offer", offer), follow=True))

    confirmation = client.post(url("offer", offer), {"answer": "accept"}, follow=True)
    assert "Accept this offer?" in text_of(confirmation)
    assert open_offer(ana) == offer

    assert "You have accepted the offer" in send(offer, "accept", client)
    assert mails_to(ana.user)[-1].subject.startswith("Receipt: you accepted")


def test_a_student_can_write_back_to_the_jury(campaign, chair, named, run):
    assert mails_to(named["Ana"].user)[0].message()["Reply-To"] == chair.email
    update_campaign(chair, campaign, contact="office@uni.example")
    assert "office@uni.example" in home(named["Ana"])


def test_a_mail_scanner_changes_nothing(named, run):
    ana, offer = named["Ana"], open_offer(named["Ana"])
    link = link_in(mails_to(ana.user)[0])
    for scanner in (Client(), signed_in(ana.user)):
        for address in [link, f"{url('confirm', offer)}?answer=withdraw"] * 2:
            scanner.head(address, follow=True)
            scanner.get(address, follow=True)
    person = Client()
    person.post(link)
    assert "You have accepted" in send(offer, "accept", person)


def test_tied_topics_stay_or_go_together(eve):
    page = text_of(signed_in(eve.user).get(url("offer", open_offer(eve))))
    assert page.count("stay in the running only for") == 2
    assert "only for “First”, “Second”, “Twin”" in page


def test_declining_is_said_to_be_final_and_the_receipt_shows_the_next_offer(eve):
    offer = open_offer(eve)
    page = text_of(signed_in(eve.user).get(f"{url('confirm', offer)}?answer=decline-1"))
    assert "Dropping a topic is final" in page
    assert "You have a new offer" in send(offer, "decline-1")
    assert len(open_offer(eve).topics) == 1
    assert mails_to(eve.user)[-1].subject.startswith("New PhD grant offer")


def test_the_receipt_says_so_while_the_next_offer_is_being_decided(eve, settings):
    settings.TASK_RUNNER = "tests.support.run_never"
    offer = open_offer(eve)
    assert "We are checking" in send(offer, "decline-2")
    tasks.advance(offer.run_id)
    assert "You have a new offer" in text_of(signed_in(eve.user).get(url("receipt", offer)))


def test_a_decline_sent_again_drops_one_tie_group(eve):
    first = open_offer(eve)
    for _ in range(2):
        answering.answer(eve.user, first, Answer.DECLINE)
    assert len(open_offer(eve).topics) == 3
    assert eve.offers.count() == 2


def test_two_accepts_at_once_are_one_acceptance(campaign, named, run):
    ana = named["Ana"]
    clicks = [partial(answering.answer, ana.user, open_offer(ana), Answer.ACCEPT) for _ in range(4)]
    assert at_once(*clicks) == [None] * 4
    assert campaign.entries.filter(action=Action.OFFER_ACCEPTED).count() == 1
    assert len(mails_to(ana.user)) == 2


def test_of_two_different_answers_at_once_only_one_counts(campaign, named, run):
    ana = named["Ana"]
    replies = (Answer.ACCEPT, Answer.WITHDRAW)
    results = at_once(*[partial(answering.answer, ana.user, open_offer(ana), r) for r in replies])
    assert sorted(type(result).__name__ for result in results) == ["NoneType", "ValidationError"]
    assert runs.verdict(campaign).problem is None


def test_a_stale_tab_is_told_what_happened(eve):
    old = reply(eve, "decline")
    page = send(old, "accept")
    assert "The answer just sent was not recorded" in page
    assert "You have declined the offer" in page
    assert not eve.offers.accepted().exists()


@pytest.mark.parametrize("key", ["decline-3", "decline--1", "decline-99999999999999999999", "x"])
def test_an_answer_that_the_page_did_not_offer_is_not_stored(eve, key):
    offer = open_offer(eve)
    assert "What is your answer?" in send(offer, key)
    assert open_offer(eve) == offer


def test_withdrawing_after_accepting_passes_the_grant_on_and_a_replay_is_refused(db):
    campaign = make_campaign(grants=1)
    ana = add_pairs(campaign, runs.TABLE)["Ana"]
    runs.launch(campaign)
    offer = reply(ana)
    client, page = signed_in(ana.user), reverse("answers:withdraw", args=[campaign.pk])
    receipt = client.post(page, {"seen": client.get(page).context["seen"]}, follow=True)
    assert "You have left the competition" in text_of(receipt)
    assert awaited(campaign) == ["Ben"]
    replay = send(offer, "accept")
    assert "not recorded" in replay
    assert "You had accepted it on" in replay
    assert fresh_run(campaign).offers.promises().count() == 1


def test_a_student_withdraws_before_any_offer(campaign, named, run):
    for _ in range(2):
        answering.withdraw(named["Cleo"].user, named["Cleo"])
    reply(named["Ana"], "withdraw")
    assert awaited(campaign) == ["Ben", "Dan"]
    assert runs.verdict(campaign).problem is None


def test_a_withdrawal_page_opened_before_an_offer_does_not_throw_it_away(campaign, named, run):
    client, page = signed_in(named["Cleo"].user), reverse("answers:withdraw", args=[campaign.pk])
    seen = client.get(page).context["seen"]
    reply(named["Ana"], "withdraw")
    assert "Your situation changed" in text_of(client.post(page, {"seen": seen}))
    assert not Standing.objects.filter(student=named["Cleo"]).exists()


def test_the_provisional_topic_is_never_presented_as_theirs(campaign, chair, named, run):
    ana = named["Ana"]
    reply(ana)
    before = home(ana)
    assert "You will be told when the jury closes the offers" in before
    changes.correct_value(chair, ana.candidacies.get(rank=2), value=Decimal(99), reason="A typo")
    assert fresh_run(campaign).outlook.topics[ana.pk] == named["Bees"].pk
    assert home(ana) == before

    runs.finish(campaign)
    assert "Your topic is: Bees" in home(ana)


def test_nobody_answers_for_someone_else(juror, named, run):
    offer = open_offer(named["Ana"])
    response = signed_in(named["Ben"].user).post(f"{url('confirm', offer)}?answer=accept")
    assert response.status_code == 404
    for actor in (named["Ben"].user, juror):
        with pytest.raises(PermissionDenied):
            answering.answer(actor, offer, Answer.ACCEPT, reason="By phone")
    with pytest.raises(PermissionDenied):
        approving.approve(juror, run.campaign, [offer.pk])


def test_an_answer_recorded_by_the_chair_is_marked_as_such(campaign, chair, named, run):
    offer = open_offer(named["Ana"])
    with pytest.raises(ValidationError, match="Give a reason"):
        answering.answer(chair, offer, Answer.ACCEPT)
    answering.answer(chair, offer, Answer.ACCEPT, reason="By phone")
    entry = campaign.entries.get(action=Action.OFFER_ACCEPTED)
    assert (entry.actor, entry.after["on_behalf"], entry.note.text) == (chair, True, "By phone")
    assert Offer.objects.get(pk=offer.pk).recorded_by == chair
    assert "on your behalf" in mails_to(named["Ana"].user)[-1].body


def test_an_answer_whose_log_entry_fails_is_not_half_stored(named, run, monkeypatch):
    def full_disk(*args, **kwargs):
        raise OSError

    monkeypatch.setattr(answering, "log", full_disk)
    with pytest.raises(OSError):  # noqa: PT011
        reply(named["Ana"])
    assert named["Ana"].offers.open().exists()
    assert fresh_run(run.campaign).history.count() == 1


def test_a_student_is_warned_when_no_offer_can_follow_a_decline(campaign, chair, eve):
    client, offer = signed_in(eve.user), open_offer(eve)
    pages = [url("offer", offer), f"{url('confirm', offer)}?answer=decline-1"]
    assert not any("no further offers" in text_of(client.get(page)) for page in pages)
    changes.close_early(chair, campaign, reason="Budget")
    assert all("no further offers" in text_of(client.get(page)) for page in pages)


def test_an_answer_confirmed_on_topics_that_have_since_changed_is_not_stored(chair, eve):
    client, page = signed_in(eve.user), f"{url('confirm', open_offer(eve))}?answer=decline-1"
    seen = client.get(page).context["seen"]
    changes.withdraw_topic(chair, eve.candidacies.get(rank=1).topic, reason="No funding")
    assert "Your topics changed" in text_of(client.post(page, {"seen": seen}, follow=True))
    assert eve.offers.get().is_open
