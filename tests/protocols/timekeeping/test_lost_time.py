"""A student's time runs only while they could have read the offer and answered it."""

import io

import pytest
import time_machine
from django.core import mail
from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils import timezone

from grants.campaigns.models import Action, Campaign
from grants.campaigns.services import update_campaign
from grants.mail.models import Mail
from grants.operations import uptime
from grants.operations.backups.restoring import restore
from grants.operations.models import Outage
from protocols import changes
from protocols.models import Offer
from tests import runs
from tests.factories import make_campaign
from tests.grants.operations.backups import archive, empty_database
from tests.protocols.timing import (
    DAY,
    HOUR,
    MINUTE,
    SECOND,
    outage,
    paris,
    serve_until,
    subjects,
    sweep_at,
)
from tests.runs import awaited, open_offer, reply
from tests.support import mails_to, signed_in, text_of

LAUNCH, DUE = paris(8, 16, 20), paris(13, 17)


@pytest.fixture(autouse=True)
def clock():
    with time_machine.travel(LAUNCH, tick=False) as traveller:
        yield traveller


@pytest.fixture
def campaign(db):
    return make_campaign(time_zone="Europe/Paris", offers_end=LAUNCH + 60 * DAY)


def overview(chair, campaign):
    return text_of(signed_in(chair).get(reverse("dashboard:home", args=[campaign.pk])))


def page_of(student):
    url = reverse("answers:offer", args=[student.campaign_id, open_offer(student).pk])
    return text_of(signed_in(student.user).get(url, follow=True))


def test_an_outage_over_the_deadline_moves_it_and_is_told_once(clock, campaign, chair, named, run):
    outage(clock, DUE - 2 * DAY, DUE + DAY)
    serve_until(clock, DUE + DAY + HOUR)
    assert open_offer(named["Ana"]).deadline == DUE + 3 * DAY
    (told,) = subjects(named["Ana"].user, "More time")
    assert "Tuesday 16 March 2027 at 17:00" in told
    assert "out of service" in mails_to(named["Ana"].user)[-1].body
    assert len(subjects(chair, "2 deadlines have moved")) == 1
    assert not subjects(named["Cleo"].user, "More time")
    log = text_of(signed_in(chair).get(reverse("log:entries", args=[campaign.pk])))
    assert "an outage of the site" in log

    reply(named["Ben"])
    serve_until(clock, DUE + 3 * DAY + 5 * MINUTE)
    assert awaited(campaign) == ["Cleo"]


def test_nothing_expires_while_only_the_workers_run(clock, campaign, named, run):
    serve_until(clock, DUE - 3 * DAY)
    sent = len(mail.outbox)
    for when in (DUE - DAY, DUE + HOUR, DUE + 9 * DAY):
        sweep_at(clock, when)
    assert (awaited(campaign), len(mail.outbox)) == (["Ana", "Ben"], sent)


@pytest.mark.parametrize("beaten", [False, True])
def test_an_answer_counts_before_the_sweep_has_moved_its_deadline(clock, chair, named, run, beaten):
    serve_until(clock, DUE - MINUTE)
    clock.move_to(DUE + DAY)
    if beaten:
        uptime.beat()
        clock.shift(10 * MINUTE)
    assert "does not count. The offer still stands" in page_of(named["Ana"])
    with pytest.raises(ValidationError, match="still has time"):
        changes.count_silence(chair, named["Ana"], reason="Silent")
    reply(named["Ana"])
    assert run.offers.accepted().count() == 1


def test_an_outage_of_hours_is_given_back_long_before_the_deadline(clock, named, run):
    outage(clock, paris(9, 8), paris(9, 10, 30))
    assert open_offer(named["Ana"]).deadline == DUE + 3 * HOUR


def test_blips_mail_nobody_and_still_do_not_count(clock, campaign, chair, named, run):
    for day in (9, 10, 11):
        outage(clock, paris(day, 9), paris(day, 9, 4))
    assert not subjects(named["Ana"].user, "More time") + subjects(chair, "moved")
    serve_until(clock, DUE + 11 * MINUTE)
    reply(named["Ana"])
    serve_until(clock, DUE + 15 * MINUTE)
    assert awaited(campaign) == ["Cleo"]


def test_a_site_that_keeps_falling_over_mails_once_an_hour_lost(clock, named, run):
    for fall in range(20):
        start = paris(9, 9) + fall * 10 * MINUTE
        outage(clock, start, start + 5 * MINUTE)
    assert len(subjects(named["Ana"].user, "More time")) == 1


def test_a_blip_at_the_deadline_leaves_the_least_time_to_answer(clock, named, run):
    outage(clock, DUE - MINUTE, DUE + MINUTE)
    assert open_offer(named["Ana"]).deadline == DUE + DAY + HOUR


def test_a_moved_deadline_is_not_on_a_weekend_that_does_not_count(clock, campaign, named):
    Campaign.objects.update(skip_weekends=True, answer_days=4)
    runs.launch(campaign)
    outage(clock, paris(12, 16), paris(12, 18))
    assert open_offer(named["Ana"]).deadline == paris(15, 18)


def test_an_outage_after_the_deadline_gives_nothing(clock, campaign, named, run):
    clock.move_to(DUE + SECOND)
    uptime.beat()
    clock.move_to(DUE + DAY)
    uptime.beat()
    sweep_at(clock, DUE + DAY)
    assert awaited(campaign) == ["Cleo"]


def test_the_end_of_offers_makes_room_for_a_moved_deadline(clock, campaign, chair, named):
    Campaign.objects.update(offers_end=DUE)
    runs.launch(campaign)
    outage(clock, DUE - DAY, DUE + DAY)
    campaign.refresh_from_db()
    assert campaign.offers_end == open_offer(named["Ana"]).deadline == DUE + 2 * DAY
    assert "offers now end on Monday 15 March" in mails_to(chair)[-1].body
    assert campaign.entries.get(action=Action.END_MOVED).actor is None


@pytest.mark.parametrize("later", [2 * MINUTE, 30 * DAY])
def test_a_restored_backup_asks_for_the_answers_that_it_lacks(clock, chair, named, run, later):
    serve_until(clock, DUE - 3 * DAY)
    backup = archive()
    reply(named["Ana"])
    clock.shift(later)
    empty_database()
    uptime.beat()  # a site that has only been started still takes a backup
    restore(io.BytesIO(backup))
    sweep_at(clock, timezone.now())
    assert not subjects(named["Ana"].user, "More time")  # no link would open yet

    uptime.beat()
    sweep_at(clock, timezone.now())
    assert open_offer(named["Ana"]).deadline >= timezone.now() + 3 * DAY
    assert "please answer again" in mails_to(named["Ana"].user)[-1].body
    assert "restored from a backup" in mails_to(chair)[-1].body


def test_steady_beats_leave_no_outage(clock, db):
    for _ in range(10):
        clock.shift(2 * uptime.BEAT)
        uptime.beat()
    assert not Outage.objects.exists()
    assert uptime.present_outage() is None


@pytest.fixture
def held(settings, campaign, named):
    """Launched while no mail leaves. Call it to let the mail go."""
    settings.SENDS_MAIL = False
    runs.launch(campaign)
    return lambda: setattr(settings, "SENDS_MAIL", True)


def test_a_somewhat_late_mail_moves_the_deadline_without_another(clock, campaign, named, held):
    held()
    sweep_at(clock, LAUNCH + DAY)
    assert open_offer(named["Ana"]).deadline == DUE + DAY
    assert len(mails_to(named["Ana"].user)) == 1
    sweep_at(clock, DUE + HOUR)
    assert "Sunday 14 March" in subjects(named["Ana"].user, "Reminder")[0]
    assert awaited(campaign) == ["Ana", "Ben"]
    sweep_at(clock, DUE + DAY + HOUR)
    assert awaited(campaign) == ["Cleo"]


def test_a_mail_that_leaves_after_its_deadline_is_followed_by_a_new_one(clock, chair, named, held):
    sweep_at(clock, DUE + DAY)
    assert subjects(chair, "awaits your decision") == []  # the chair's mail is held as well
    held()
    sweep_at(clock, DUE + 2 * DAY)
    assert open_offer(named["Ana"]).deadline == paris(20, 18)
    assert "left late" in mails_to(named["Ana"].user)[-1].body
    assert subjects(chair, "deadlines have moved")


def test_a_moved_deadline_waits_for_the_mail_that_tells_of_it(
    clock, settings, campaign, named, run
):
    serve_until(clock, DUE - HOUR)
    settings.SENDS_MAIL = False
    outage(clock, DUE - HOUR, DUE + HOUR)
    serve_until(clock, DUE + 9 * DAY)
    assert awaited(campaign) == ["Ana", "Ben"]


def test_an_offer_whose_mail_bounced_waits_for_the_chair(clock, campaign, chair, named, run):
    bounced = Mail.objects.filter(pk=open_offer(named["Ana"]).mail_id)
    bounced.update(status=Mail.Status.FAILED, sent_at=None, error="Bounced")
    reply(named["Ben"])
    sweep_at(clock, DUE + DAY)
    assert awaited(campaign) == ["Ana"]
    assert subjects(chair, "awaits your decision")


def test_the_chair_sees_who_has_not_opened_their_offer_and_is_warned_in_time(
    clock, campaign, chair, named, run
):
    signed_in(chair).get(
        reverse("dashboard:offer", args=[campaign.pk, open_offer(named["Ana"]).pk])
    )
    page_of(named["Ben"])
    assert "Ana Not opened" in overview(chair, campaign)
    assert "Ben Not opened" not in overview(chair, campaign)
    sweep_at(clock, DUE - 3 * DAY)
    assert not subjects(chair, "not opened")

    for when in (DUE - 2 * DAY, DUE - DAY):
        sweep_at(clock, when)
        assert len(subjects(chair, "1 student has not opened")) == 1
    assert "1 student has not opened their offer" in overview(chair, campaign)
    page_of(named["Ana"])
    assert "not opened" not in overview(chair, campaign).lower()


def test_what_a_stranger_opened_is_unopened_at_the_right_address(chair, named, run):
    page_of(named["Ana"])
    changes.correct_address(chair, named["Ana"], email="ana@uni.example", reason="A typo")
    assert open_offer(named["Ana"]).opened_at is None


def test_an_offer_that_waits_keeps_waiting_when_the_setting_changes(clock, campaign, chair, named):
    update_campaign(chair, campaign, silence=Campaign.Silence.WAITS)
    runs.launch(campaign)
    sweep_at(clock, DUE + DAY)
    update_campaign(chair, campaign, silence=Campaign.Silence.WITHDRAWS, answer_days=1)
    sweep_at(clock, DUE + 2 * DAY)
    assert awaited(campaign) == ["Ana", "Ben"]
    assert "the jury may end it at any moment" in page_of(named["Ana"])

    reply(named["Ben"], "withdraw")
    assert open_offer(named["Cleo"]).silence == Campaign.Silence.WITHDRAWS
    sweep_at(clock, DUE + 4 * DAY)
    assert Offer.objects.get(student=named["Cleo"]).status == Offer.Status.EXPIRED
    reply(named["Ana"])


def test_pages_and_reminders_repeat_the_terms_of_the_offer(clock, campaign, chair, named, run):
    update_campaign(chair, campaign, silence=Campaign.Silence.WAITS)
    sweep_at(clock, DUE - DAY)
    for text in (page_of(named["Ana"]), mails_to(named["Ana"].user)[-1].body):
        assert "Without an answer, you lose the offer" in text


@pytest.mark.parametrize("term", [{"conditions": "New"}, {"least_answer_hours": 1}])
def test_the_other_terms_of_an_offer_cannot_change(campaign, chair, run, term):
    with pytest.raises(ValidationError, match="frozen"):
        update_campaign(chair, campaign, **term)
