"""Where two things go wrong at once, the student still has their time, and reads the truth."""

import pytest
import time_machine
from django.urls import reverse

from grants.accounts.services import request_link
from grants.campaigns.models import Campaign
from grants.campaigns.services import update_campaign
from grants.mail import outbox
from grants.mail.models import Mail, MailServer
from protocols import changes, tasks
from protocols.in_advance import services as in_advance
from students.selection.models import Notice
from tests import runs
from tests.factories import make_campaign
from tests.protocols.timing import DAY, HOUR, MINUTE, outage, paris, serve_until, subjects, sweep_at
from tests.runs import awaited, fresh_run, open_offer, reply
from tests.support import mails_to, signed_in, text_of

LAUNCH, DUE, END = paris(8, 16, 20), paris(13, 17), paris(24, 12)


@pytest.fixture(autouse=True)
def clock():
    with time_machine.travel(LAUNCH, tick=False) as traveller:
        yield traveller


@pytest.fixture
def campaign(db):
    return make_campaign(time_zone="Europe/Paris", offers_end=END)


def refuse(mails):
    mails.update(status=Mail.Status.FAILED, sent_at=None, error="550 No such user")


def stop_the_mail():
    MailServer.objects.create(pk=1, trouble="sign-in", paused_until=END + 99 * DAY)


@pytest.mark.parametrize("when", [END - HOUR, END + DAY])
def test_an_address_corrected_at_the_end_leaves_time_to_answer(clock, campaign, chair, named, when):
    runs.launch(campaign)
    ana = named["Ana"]
    reply(named["Ben"])
    refuse(Mail.objects.filter(recipient=ana.user))
    sweep_at(clock, when)
    changes.correct_address(chair, ana, email="ana@right.example", reason="A typo")
    sweep_at(clock, when + 23 * HOUR)
    campaign.refresh_from_db()
    assert awaited(campaign) == ["Ana"]
    assert open_offer(ana).deadline == campaign.offers_end == when + 24 * HOUR


@pytest.mark.parametrize("asked", [DUE - DAY, DUE - MINUTE])
def test_an_offer_outlasts_a_sign_in_link_that_cannot_leave(clock, campaign, chair, named, asked):
    runs.launch(campaign)
    ana = named["Ana"]
    sweep_at(clock, asked)
    stop_the_mail()
    request_link(ana.email, client="")
    for when in (DUE + 3 * MINUTE, DUE + 4 * DAY):
        sweep_at(clock, when)
    assert "Ana" in awaited(campaign)
    assert named["Ben"].offers.get().status == "expired"

    outbox.resume()
    sweep_at(clock, DUE + 4 * DAY + MINUTE)
    assert open_offer(ana).deadline > DUE + 5 * DAY
    assert any("sign-in link" in each.body for each in mails_to(ana.user) if "More" in each.subject)
    log = text_of(signed_in(chair).get(reverse("log:entries", args=[campaign.pk])))
    assert "a sign-in link that left late" in log


@pytest.mark.parametrize(("asked", "held"), [(DUE - MINUTE, False), (DUE + MINUTE / 2, True)])
def test_a_link_that_leaves_at_once_or_is_asked_too_late_gives_nothing(
    clock, named, run, asked, held
):
    sweep_at(clock, asked)
    if held:
        stop_the_mail()
    request_link(named["Ana"].email, client="")
    sweep_at(clock, DUE + 9 * MINUTE)
    assert named["Ana"].offers.get().status == "expired"


@pytest.mark.parametrize("ending", ["accept", "withdraw", "silence"])
def test_a_refused_offer_is_not_sent_again_after_its_end(clock, named, run, ending):
    ana = named["Ana"]
    sweep_at(clock, DUE - DAY)
    refuse(Mail.objects.filter(recipient=ana.user, subject__startswith="Reminder"))
    if ending == "silence":
        sweep_at(clock, DUE + HOUR)
    else:
        reply(ana, ending)
    outbox.retry(Mail.objects.all())
    assert "accept or decline" not in mails_to(ana.user)[-1].subject


def test_a_refused_invitation_is_not_sent_again_after_the_offer(campaign, chair, named):
    in_advance.invite(chair, campaign)
    refuse(Mail.objects.all())
    runs.launch(campaign)
    outbox.retry(Mail.objects.all())
    assert "PhD grant offer" in mails_to(named["Ana"].user)[-1].subject


def test_an_outage_over_the_end_leaves_the_chair_the_time_to_save_a_batch(
    clock, campaign, chair, named
):
    update_campaign(chair, campaign, closes_by_itself=True, silence=Campaign.Silence.WAITS)
    runs.launch(campaign)
    reply(named["Ana"])
    update_campaign(chair, campaign, chair_approves=True)
    reply(named["Ben"], "withdraw")
    serve_until(clock, END - 3 * DAY + MINUTE)
    outage(clock, END - DAY, END + HOUR)
    serve_until(clock, END + DAY)
    assert not fresh_run(campaign).is_closed
    serve_until(clock, END + DAY + 2 * HOUR)
    assert fresh_run(campaign).is_closed


def test_a_run_does_not_close_by_itself_on_an_offer_that_the_workers_were_late_for(
    clock, campaign, chair, named, monkeypatch
):
    update_campaign(chair, campaign, closes_by_itself=True)
    runs.launch(campaign)
    runs.accept_all(campaign)
    sweep_at(clock, END - 3 * DAY + MINUTE)
    with monkeypatch.context() as stopped:
        stopped.setattr(tasks, "enqueue", lambda *task: None)
        runs.answering.withdraw(named["Ben"].user, named["Ben"])
    for when in (END + HOUR, END + 2 * HOUR):
        sweep_at(clock, when)
    assert subjects(chair, "too little time")
    changes.move_end(chair, campaign, offers_end=END + 9 * DAY, reason="The workers were down")
    assert awaited(campaign) == ["Cleo"]


def test_one_who_was_told_that_they_are_out_hears_no_more_of_topics(campaign, chair, named):
    campaign.students.filter(name="Dan").update(eligible=False)
    Notice.objects.create(student=named["Dan"], released_at=LAUNCH)
    runs.launch(campaign)
    changes.withdraw_topic(chair, named["Comets"], reason="Its supervisor has left")
    told = [name for name in ("Cleo", "Dan") if subjects(named[name].user, "has been withdrawn")]
    assert told == ["Cleo"]


@pytest.mark.parametrize("protocol", ["safe", "merit"])
def test_an_answer_in_advance_says_who_would_choose_the_topic(campaign, named, protocol):
    cleo = named["Cleo"]
    cleo.candidacies.create(topic=named["Bees"], rank=2, value=1)
    runs.launch(campaign, protocol)
    url = reverse("answers:in-advance-confirm", args=[campaign.pk])
    page = text_of(signed_in(cleo.user).get(url, {"cut": 2, "accept": "on"}))
    in_advance.give(cleo.user, cleo, accept=True)
    for text in (page, mails_to(cleo.user)[-1].body):
        assert ("The jury would choose" in text) is (protocol == "safe")
        assert ("in your own order" in text) is (protocol == "merit")
