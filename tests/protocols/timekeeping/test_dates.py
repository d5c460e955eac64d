"""The date before which no answer is due, and closing by itself at the end of offers."""

import pytest
import time_machine
from django.core.exceptions import ValidationError

from grants.campaigns.models import Action, Campaign
from grants.campaigns.services import update_campaign
from protocols import changes
from tests import runs
from tests.factories import make_campaign
from tests.protocols.timing import DAY, HOUR, MINUTE, outage, paris, serve_until, subjects, sweep_at
from tests.runs import awaited, fresh_run, open_offer, reply
from tests.support import mails_to

APRIL_15, END = paris(15, 23, 59, month=4), paris(30, 12, month=4)
AFTER = END + 5 * MINUTE


@pytest.fixture(autouse=True)
def clock():
    with time_machine.travel(paris(1, 9, 30), tick=False) as traveller:
        yield traveller


@pytest.fixture
def campaign(db):
    return make_campaign(time_zone="Europe/Paris", offers_end=END, closes_by_itself=True)


def test_no_answer_is_due_before_the_date(clock, campaign, chair, named):
    update_campaign(chair, campaign, earliest_deadline=APRIL_15)
    runs.launch(campaign)
    assert "Thursday 15 April 2027 at 23:59" in mails_to(named["Ana"].user)[0].subject
    sweep_at(clock, APRIL_15 - HOUR)
    assert awaited(campaign) == ["Ana", "Ben"]
    reply(named["Ben"], "withdraw")
    assert open_offer(named["Cleo"]).deadline == paris(20, 23, month=4)


def test_the_date_is_a_promise_and_fits_before_the_end(campaign, chair, named):
    with pytest.raises(ValidationError, match="later than the end"):
        update_campaign(chair, campaign, earliest_deadline=END + HOUR)
    update_campaign(chair, campaign, earliest_deadline=APRIL_15)
    runs.launch(campaign)
    runs.accept_all(campaign)
    with pytest.raises(ValidationError, match="frozen"):
        update_campaign(chair, campaign, earliest_deadline=None)
    with pytest.raises(ValidationError, match="no answer is due before"):
        changes.move_end(chair, campaign, offers_end=APRIL_15 - DAY, reason="Sooner")


@pytest.fixture
def settled(campaign, run):
    runs.accept_all(campaign)


def test_a_forgotten_run_closes_at_its_end_with_the_chair_told_before(
    clock, campaign, chair, named, settled
):
    sweep_at(clock, END - 4 * DAY)
    assert not subjects(chair, "will close")
    for when in (END - 2 * DAY, END - MINUTE):
        sweep_at(clock, when)
    assert len(subjects(chair, "will close by itself")) == 1
    assert "Friday 30 April 2027 at 12:00" in mails_to(chair)[-1].body
    assert not fresh_run(campaign).is_closed

    for _ in range(2):
        sweep_at(clock, AFTER)
    assert len(subjects(named["Ana"].user, "your PhD grant and its topic")) == 1
    assert "closed by itself" in mails_to(chair)[-1].body
    assert not subjects(chair, "await their outcome")
    assert campaign.entries.get(action=Action.RUN_CLOSED).actor is None
    assert runs.verdict(campaign).optimal


def test_a_run_without_the_setting_only_urges_its_chair(clock, campaign, chair, settled):
    assert not Campaign().closes_by_itself
    update_campaign(chair, campaign, closes_by_itself=False)
    for when in (END - DAY, AFTER, END + 9 * DAY):
        sweep_at(clock, when)
    assert not fresh_run(campaign).is_closed
    assert [len(subjects(chair, words)) for words in ("will close", "await their")] == [0, 1]


def test_a_late_warning_still_leaves_the_chair_a_day_of_service(clock, campaign, chair, settled):
    outage(clock, END - 9 * DAY, END + DAY)
    assert subjects(chair, "will close")
    outage(clock, END + DAY + HOUR, END + 3 * DAY)
    serve_until(clock, END + 3 * DAY + 22 * HOUR)
    assert not fresh_run(campaign).is_closed
    serve_until(clock, END + 4 * DAY)
    assert fresh_run(campaign).is_closed


def test_a_moved_end_is_warned_of_again(clock, campaign, chair, settled):
    sweep_at(clock, END - 2 * DAY)
    changes.move_end(chair, campaign, offers_end=END + 9 * DAY, reason="Not yet")
    for when in (AFTER, END + 7 * DAY):
        sweep_at(clock, when)
    assert not fresh_run(campaign).is_closed
    assert len(subjects(chair, "will close")) == 2


def test_an_offer_that_waits_for_the_chair_holds_the_close(clock, campaign, chair, named):
    update_campaign(chair, campaign, silence=Campaign.Silence.WAITS)
    runs.launch(campaign)
    reply(named["Ana"])
    for when in (END - 2 * DAY, AFTER):
        sweep_at(clock, when)
    assert awaited(campaign) == ["Ben"]
    assert subjects(chair, "await their outcome")
    reply(named["Ben"])
    sweep_at(clock, AFTER + MINUTE)
    assert fresh_run(campaign).offers.exclude(awarded=None).count() == 2


@pytest.mark.parametrize("held_by", ["a pause", "drafts"])
def test_a_run_that_the_chair_left_standing_closes_too(clock, campaign, chair, named, run, held_by):
    reply(named["Ana"])
    if held_by == "a pause":
        changes.pause(chair, campaign, reason="A doubt")
    else:
        update_campaign(chair, campaign, chair_approves=True)
    reply(named["Ben"], "withdraw")
    for when in (END - 2 * DAY, AFTER):
        sweep_at(clock, when)
    assert fresh_run(campaign).is_closed
    assert not named["Cleo"].offers.exists()
    assert runs.verdict(campaign).problem is None
