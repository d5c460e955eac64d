"""The results and the dashboard tell the same story, however a run ends."""

from datetime import timedelta
from decimal import Decimal

import pytest
from django.urls import reverse
from django.utils import timezone

from grants.campaigns.models import Campaign
from grants.mail import outbox
from jury.dashboard.following import situation_of
from jury.results import tasks
from jury.results.selectors import result_of
from jury.scoring.recusal import WHOLE
from protocols import answering, changes
from tests.factories import add_pairs
from tests.runs import TABLE, accept_all, finish, fresh_run, launch, reply
from tests.support import signed_in, text_of

BOTH = ("dashboard:home", "results:home")
CAUSES = ("closed early or ran out", "after the close", "after promises", "does not guarantee")


@pytest.fixture
def named(campaign):
    return add_pairs(campaign, TABLE)


def read(user, campaign, name):
    tasks.sweep()
    return text_of(signed_in(user).get(reverse(name, args=[campaign.pk])))


def causes(user, campaign):
    tasks.sweep()
    finding = result_of(user, campaign).finding
    assert finding.kind == "below-best"
    return [cause for cause in CAUSES if cause in finding.text]


def close_early(chair, campaign):
    changes.close_early(chair, campaign, reason="Budget")


def run_out_of_time(chair, campaign):
    Campaign.objects.update(offers_end=timezone.now() + timedelta(hours=2))


@pytest.mark.parametrize("cut_short", [close_early, run_out_of_time])
def test_a_run_cut_short_has_no_guarantee_and_no_offer_to_come(campaign, chair, named, cut_short):
    launch(campaign)
    cut_short(chair, campaign)
    reply(named["Ben"], "withdraw")
    assert situation_of(fresh_run(campaign), WHOLE).guarantee == "none"
    assert result_of(chair, campaign).guarantee == "none"
    for name in BOTH:
        assert "Guarantee No guarantee" in read(chair, campaign, name)
    why = read(chair, campaign, "results:why")
    assert "1 grant. A student is next in line, but no new offer goes out" in why
    assert "Cleo Next in line for a grant, but no new offer goes out" in why
    finish(campaign)
    assert causes(chair, campaign) == ["closed early or ran out"]


def test_resuming_brings_the_guarantee_back(campaign, chair, named):
    launch(campaign)
    close_early(chair, campaign)
    changes.resume(chair, campaign, reason="Found")
    assert result_of(chair, campaign).guarantee == "optimal"


def test_a_withdrawal_after_the_close_is_not_called_an_early_close(campaign, chair, named):
    launch(campaign)
    finish(campaign)
    answering.withdraw(named["Ben"].user, named["Ben"])
    assert causes(chair, campaign) == ["after the close"]


def test_the_verdict_names_a_change_after_promises(campaign, chair, named):
    launch(campaign)
    pair = named["Cleo"].candidacies.get()
    changes.correct_value(chair, pair, value=Decimal(50), reason="A typo")
    finish(campaign)
    assert causes(chair, campaign) == ["after promises"]


def test_the_verdict_names_a_protocol_without_the_guarantee(campaign, chair):
    add_pairs(campaign, "Ana Algae 1 9\nAna Bees 2 8\nBen Algae 1 7")
    launch(campaign, "max")
    finish(campaign)
    assert causes(chair, campaign) == ["does not guarantee"]


@pytest.mark.parametrize("name", BOTH)
def test_a_reopened_run_marks_the_announced_topics_and_lists_by_name(campaign, chair, named, name):
    campaign.students.filter(name="Ana").update(name="", reference="Zoe")
    campaign.students.filter(name="Cleo").update(name="cleo")
    launch(campaign)
    finish(campaign)
    assert "Fixed" not in read(chair, campaign, name)
    changes.reopen(chair, campaign, offers_end=campaign.offers_end, reason="More money")
    changes.set_grants(chair, campaign, grants=3, reason="More money")
    accept_all(campaign)
    words = " ".join(w for w in read(chair, campaign, name).split() if not w.isdigit())
    assert "Ben Bees Fixed cleo Comets Zoe Algae Fixed" in words


@pytest.mark.parametrize("name", BOTH)
def test_without_a_mail_server_the_outcomes_are_said_to_wait(
    campaign, chair, named, settings, name
):
    launch(campaign)
    accept_all(campaign)
    settings.SENDS_MAIL = False
    finish(campaign)
    assert "5 mails of this campaign wait in the outbox" in read(chair, campaign, name)
    outbox.mark_passed_on(campaign.mails.all())
    assert "outbox" not in read(chair, campaign, name)
