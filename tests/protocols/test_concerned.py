"""A mail to the jury says whom it is about, until that person is erased."""

from datetime import timedelta

import pytest
import time_machine
from django.utils import timezone

from grants.mail.models import Mail
from jury.privacy.archive import data_of
from jury.privacy.erasure import erase
from protocols import answering, changes, concerned, sweep
from tests import runs
from tests.factories import add_pairs, chair_of, make_campaign
from tests.support import mails_to


@pytest.fixture
def named(campaign):
    named = add_pairs(campaign, "Li Lichens 1 9\nBen Bees 1 8\nBen Tides 2 8")
    runs.launch(campaign)
    return named


def test_a_drop_out_is_named_with_their_topic(named, chair):
    runs.reply(named["Li"])
    answering.withdraw(named["Li"].user, named["Li"])
    assert "This concerns:\n- Li (Lichens)\n" in mails_to(chair)[-1].body


def test_a_change_names_its_student_or_its_topic(named, campaign, chair, juror):
    changes.withdraw_topic(chair, named["Tides"], reason="No supervisor")
    changes.revoke(chair, named["Li"], reason="No degree")
    withdrawn, revoked = mails_to(juror)
    assert "\n- Tides\n" in withdrawn.body
    assert "\n- Li (Lichens)\n" in revoked.body


def test_an_alert_lists_the_first_few_and_counts_the_rest(db, monkeypatch):
    monkeypatch.setattr(concerned, "MOST_STUDENTS", 2)
    campaign = make_campaign(grants=3, silence="waits")
    add_pairs(campaign, "Ana Algae 1 9\nBen Bees 1 8\nCleo Comets 1 7")
    runs.launch(campaign)
    with time_machine.travel(timezone.now() + timedelta(days=9)):
        sweep.sweep()
    assert "- Ana (Algae)\n- Ben (Bees)\n- and 1 other\n" in mails_to(chair_of(campaign))[-1].body


@pytest.mark.parametrize("sends_mail", [True, False])
def test_erasure_removes_even_a_short_name(named, chair, juror, admin, settings, sends_mail):
    settings.SENDS_MAIL = sends_mail
    changes.revoke(chair, named["Li"], reason="No degree")
    assert "- […] (Lichens)" in data_of(juror)["mails"][0]["body"]
    assert "- Li (Lichens)" in juror.mails.get().body
    erase(admin, named["Li"])
    assert "- […] (Lichens)" in juror.mails.get().body
    assert not Mail.objects.exclude(names={}).exists()
