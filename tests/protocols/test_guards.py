"""What keeps two things that happen at the same moment from costing a student their grant."""

from contextlib import contextmanager
from threading import Event

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import connection

from grants.campaigns.access import locked
from grants.campaigns.models import Campaign
from protocols import access, answering, approving, changes
from protocols.answering import Answer
from protocols.models import Offer
from students.models import Student
from tests import runs
from tests.protocols.timing import MINUTE, SECOND, sweep_at
from tests.runs import awaited, fresh_run, open_offer
from tests.support import at_once


@pytest.fixture
def meanwhile(monkeypatch):
    """Have something happen while the next act on a run waits for the lock."""

    def arrange(happening):
        @contextmanager
        def late(campaign):
            monkeypatch.undo()
            happening()
            with locked(campaign):
                yield

        monkeypatch.setattr(access, "locked", late)

    return arrange


def test_the_lock_lets_in_one_at_a_time_and_each_reads_afresh(campaign):
    first_is_in, second_is_in = Event(), Event()
    first, second = Campaign.objects.get(), Campaign.objects.get()

    def hold():
        with locked(first):
            first_is_in.set()
            overtaken = second_is_in.wait(0.3)
            Campaign.objects.update(grants=7)
        return overtaken

    def follow():
        connection.ensure_connection()
        first_is_in.wait(10)
        with locked(second):
            second_is_in.set()
            return second.grants

    assert at_once(hold, follow) == [False, 7]


def test_drafts_are_not_sent_past_a_change_that_no_decision_has_seen(
    settings, campaign, chair, named
):
    Campaign.objects.update(chair_approves=True)
    drafts = list(runs.launch(campaign).offers.values_list("pk", flat=True))
    settings.TASK_RUNNER = "tests.support.run_never"
    changes.set_grants(chair, campaign, grants=1, reason="A cut")
    with pytest.raises(ValidationError, match="batch has changed"):
        approving.approve(chair, campaign, drafts)
    assert awaited(campaign) == []


def test_an_answer_that_arrived_in_time_counts_however_long_it_waits(clock, named, run, meanwhile):
    offer = open_offer(named["Ana"])
    clock.move_to(offer.deadline - SECOND)
    meanwhile(lambda: clock.shift(MINUTE))
    answering.answer(named["Ana"].user, offer, Answer.ACCEPT)
    assert offer.status == Offer.Status.ACCEPTED


def test_the_sweep_leaves_time_for_an_answer_that_waits_for_the_lock(clock, named, run, meanwhile):
    offer = open_offer(named["Ana"])
    clock.move_to(offer.deadline - SECOND)
    meanwhile(lambda: sweep_at(clock, offer.deadline + MINUTE))
    answering.answer(named["Ana"].user, offer, Answer.ACCEPT)
    assert offer.status == Offer.Status.ACCEPTED


@pytest.mark.parametrize("act", [*Answer, "leave"])
def test_nothing_counts_from_an_address_that_was_corrected_meanwhile(
    campaign, chair, named, run, meanwhile, act
):
    ana, stranger = named["Ana"], named["Ana"].user
    offer, the_chairs = open_offer(ana), Student.objects.get(pk=ana.pk)
    meanwhile(
        lambda: changes.correct_address(chair, the_chairs, email="a@b.example", reason="Typo")
    )
    arguments = (ana,) if act == "leave" else (offer, act)
    with pytest.raises(PermissionDenied):
        (answering.withdraw if act == "leave" else answering.answer)(stranger, *arguments)
    assert fresh_run(campaign).offers.get(student=ana).is_open
