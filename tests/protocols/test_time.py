from datetime import UTC, datetime
from smtplib import SMTPRecipientsRefused

import pytest
import time_machine
from django.core.exceptions import ValidationError
from django.core.mail.backends import locmem
from django.urls import reverse

from grants.campaigns.models import Action, Campaign
from protocols import changes
from protocols.deadlines import deadline_for
from protocols.models import Offer, Run
from tests import runs
from tests.factories import make_campaign
from tests.protocols.timing import DAY, HOUR, SECOND, paris, subjects, sweep_at
from tests.runs import awaited, fresh_run, open_offer, reply
from tests.support import mails_to, signed_in, text_of


@pytest.fixture(autouse=True)
def clock():
    with time_machine.travel(paris(23, 16, 20), tick=False) as traveller:
        yield traveller


@pytest.fixture
def campaign(db):
    return make_campaign(time_zone="Europe/Paris", offers_end=paris(31, 12) + 30 * DAY)


@pytest.mark.parametrize(
    ("made", "rules", "due"),
    [
        (paris(15, 9, 30), {"answer_days": 5}, paris(20, 10)),
        (paris(15, 9, 30), {"answer_days": 5, "skip_weekends": True}, paris(22, 10)),
        (paris(19, 9, 30), {"answer_days": 1, "skip_weekends": True}, paris(22, 10)),
        (paris(20, 9, 30), {"answer_days": 1, "skip_weekends": True}, paris(23, 10)),
        (paris(15, 23, 30), {"answer_days": 1}, paris(17, 1)),
        (paris(27, 9, 30), {"answer_days": 1}, paris(28, 11)),
        (paris(29, 9), {"answer_days": 5}, paris(31, 12)),
        (paris(30, 12, 1), {"answer_days": 5}, None),
    ],
    ids=[
        "plain",
        "a weekend left out",
        "made on a Friday",
        "made on a Saturday",
        "never midnight",
        "24 hours though the night is short",
        "never past the end",
        "too little time",
    ],
)
def test_deadlines(made, rules, due):
    campaign = Campaign(time_zone="Europe/Paris", offers_end=paris(31, 12), **rules)
    assert deadline_for(campaign, made) == due


def test_page_and_mail_agree_across_the_change_of_clocks(campaign, named, run):
    ana, said = named["Ana"], "Sunday 28 March 2027 at 17:00 (Paris, CEST)"
    page = signed_in(ana.user).get(reverse("answers:offer", args=[campaign.pk, open_offer(ana).pk]))
    assert said in text_of(page)
    assert mails_to(ana.user)[0].subject == f"PhD grant offer: accept or decline by {said}"
    assert open_offer(ana).deadline == datetime(2027, 3, 28, 15, tzinfo=UTC)


def test_a_second_before_counts_and_a_second_after_does_not(clock, named, run):
    clock.move_to(paris(28, 17) - SECOND)
    reply(named["Ana"])
    clock.move_to(paris(28, 17) + SECOND)
    with pytest.raises(ValidationError, match="deadline has passed"):
        reply(named["Ben"])
    assert [str(offer.student) for offer in run.offers.accepted()] == ["Ana"]


def test_the_conditions_are_in_the_offer(campaign, named):
    campaign.conditions = "Obtain your master's degree."
    campaign.save()
    runs.launch(campaign)
    assert campaign.conditions in mails_to(named["Ana"].user)[0].body


@pytest.mark.parametrize(
    "first_sweep", [paris(26, 17), paris(27, 17)], ids=["on time", "a day late"]
)
def test_one_reminder_goes_before_the_deadline(clock, named, run, first_sweep):
    ana = named["Ana"].user
    sweep_at(clock, paris(25, 12))
    assert not subjects(ana, "Reminder")
    for when in (first_sweep, first_sweep + HOUR):
        sweep_at(clock, when)
    assert len(subjects(ana, "Reminder: accept or decline your PhD grant offer by Sunday")) == 1


def test_silence_counts_as_withdrawal(clock, campaign, named, run):
    reply(named["Ben"])
    for _ in range(2):
        sweep_at(clock, paris(28, 17, 5))
    assert awaited(campaign) == ["Cleo"]
    assert len(subjects(named["Ana"].user, "has expired")) == 1
    assert campaign.entries.get(action=Action.OFFER_EXPIRED).actor is None


def test_silence_can_wait_for_the_chair(clock, campaign, chair, named):
    Campaign.objects.update(silence=Campaign.Silence.WAITS)
    runs.launch(campaign)
    with pytest.raises(ValidationError, match="still has time"):
        changes.count_silence(chair, named["Ana"], reason="Impatient")
    for _ in range(2):
        sweep_at(clock, paris(29, 9))
    assert awaited(campaign) == ["Ana", "Ben"]
    assert len(subjects(chair, "awaits your decision")) == 1
    reply(named["Ben"])
    changes.count_silence(chair, named["Ana"], reason="Unreachable")
    assert awaited(campaign) == ["Cleo"]


def test_the_chair_extends_a_deadline_but_not_past_the_end(clock, campaign, chair, named, run):
    with pytest.raises(ValidationError, match="past the end"):
        changes.extend(chair, named["Ana"], deadline=campaign.offers_end + HOUR, reason="Ill")
    changes.extend(chair, named["Ana"], deadline=paris(31, 12), reason="Ill")
    assert subjects(named["Ana"].user, "Wednesday 31 March 2027 at 12:00")
    sweep_at(clock, paris(29, 9))
    assert awaited(campaign) == ["Ana", "Cleo"]


def test_no_offer_goes_out_with_too_little_time_until_the_end_moves(clock, campaign, chair, named):
    Campaign.objects.update(offers_end=paris(29, 12))
    runs.launch(campaign)
    reply(named["Ben"])
    sweep_at(clock, paris(28, 17, 5))
    run = fresh_run(campaign)
    assert (awaited(campaign), run.status, run.out_of_time) == ([], Run.Status.SETTLED, True)
    assert len(subjects(chair, "too little time")) == 1

    changes.move_end(chair, campaign, offers_end=paris(31, 12), reason="One grant is free")
    assert open_offer(named["Cleo"]).deadline == paris(31, 12)
    assert all(subjects(named[name].user, "end of offers has moved") for name in ("Ben", "Dan"))


def test_the_end_cannot_move_before_a_deadline_already_given(campaign, chair, run):
    with pytest.raises(ValidationError, match="break a promise"):
        changes.move_end(chair, campaign, offers_end=paris(27, 12), reason="Sooner")


@pytest.fixture
def refused(monkeypatch, named):
    addresses, send = {named["Ana"].email}, locmem.EmailBackend.send_messages

    def refuse(backend, messages):
        if addresses.intersection(messages[0].to):
            raise SMTPRecipientsRefused({messages[0].to[0]: (450, b"Mailbox busy")})
        return send(backend, messages)

    monkeypatch.setattr(locmem.EmailBackend, "send_messages", refuse)
    return addresses


def test_an_undelivered_offer_alerts_the_chair_and_does_not_expire(
    clock, campaign, chair, named, refused
):
    runs.launch(campaign)
    reply(named["Ben"])
    for _ in range(2):
        sweep_at(clock, paris(23, 17))
    assert len(subjects(chair, "could not be delivered")) == 1

    refused.clear()  # too late to be a fair chance
    sweep_at(clock, paris(28, 16))
    sweep_at(clock, paris(29, 9))
    assert open_offer(named["Ana"]).deadline == paris(2, 16, month=4)
    assert subjects(chair, "1 deadline has moved")


def test_a_corrected_address_gets_the_offer_and_the_old_one_loses_it(
    campaign, chair, named, refused
):
    runs.launch(campaign)
    ana, old = named["Ana"], named["Ana"].user
    changes.correct_address(chair, ana, email="Right@Uni.example", reason="A typo")
    ana.refresh_from_db()
    assert subjects(ana.user, "PhD grant offer")
    assert not Offer.objects.undelivered().exists()
    assert signed_in(old).get(reverse("answers:status", args=[campaign.pk])).status_code == 404


def test_a_corrected_address_has_time_to_answer_and_gets_what_was_refused(
    clock, campaign, chair, named, refused
):
    refused.add(named["Dan"].email)
    runs.launch(campaign)
    clock.move_to(paris(30, 9, 30))
    for name in ("Ana", "Dan"):
        changes.correct_address(chair, named[name], email=f"{name}@uni.example", reason="A typo")
        named[name].refresh_from_db()
    (offer,) = mails_to(named["Ana"].user)
    assert "Sunday 4 April" in offer.subject
    assert subjects(named["Dan"].user, "you are waiting")


def test_a_refused_offer_mail_does_not_follow_the_revocation(
    clock, campaign, chair, named, refused
):
    runs.launch(campaign)
    refused.clear()
    changes.revoke(chair, named["Ana"], reason="Lost funding")
    sweep_at(clock, paris(23, 18))
    assert len(mails_to(named["Ana"].user)) == len(subjects(named["Ana"].user, "revoked")) == 1


def test_a_mail_that_left_less_than_the_least_time_does_not_start_the_clock(
    clock, campaign, named, refused
):
    Campaign.objects.update(least_answer_hours=100)
    runs.launch(campaign)
    refused.clear()
    sweep_at(clock, paris(25, 12))
    sweep_at(clock, paris(29, 9))
    assert "Ana" in awaited(campaign)
    assert "Ben" not in awaited(campaign)


def test_a_short_extension_is_its_own_reminder(clock, chair, named, run):
    sweep_at(clock, paris(27, 17))
    changes.extend(chair, named["Ana"], deadline=paris(29, 12), reason="Ill")
    sweep_at(clock, paris(28, 12))
    assert len(subjects(named["Ana"].user, "Reminder")) == 1


def test_the_chair_is_told_once_when_the_end_passes_over_unsent_drafts(
    clock, campaign, chair, named
):
    Campaign.objects.update(chair_approves=True)
    runs.launch(campaign)
    for _ in range(2):
        sweep_at(clock, campaign.offers_end + HOUR)
    assert fresh_run(campaign).status == Run.Status.SETTLED
    assert len(subjects(chair, "offers have ended")) == 1


def test_a_date_out_of_all_range_is_refused(campaign, chair, run):
    with pytest.raises(ValidationError, match="Check the year"):
        changes.move_end(chair, campaign, offers_end=datetime.max.replace(tzinfo=UTC), reason="Far")
