"""Answers given before any offer, through the services."""

from functools import partial

import pytest
import time_machine
from django.core import mail
from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import timezone

from grants.campaigns.models import Action, Campaign
from grants.campaigns.services import update_campaign
from jury.dashboard.launch import launch, preview
from jury.preparation.services import save_student
from protocols import answering, approving, changes, engine, offering, sweep, tasks
from protocols.in_advance.services import give, invite, take_back
from protocols.models import Offer, Run, StandingAnswer
from protocols.standing_answers import answer_of
from protocols.telling import waiting
from students.models import Student
from tests import runs
from tests.funding import make_fund, make_group
from tests.protocols.timing import DAY, HOUR, MINUTE, subjects, sweep_at
from tests.runs import awaited, fresh_run, open_offer, reply
from tests.support import at_once, mails_to

STUDENTS = ("Ana", "Ben", "Cleo", "Dan")


@pytest.fixture(autouse=True)
def clock():
    with time_machine.travel(timezone.now(), tick=False) as traveller:
        yield traveller


def accept(student, cut=None):
    return give(student.user, student, cut=cut, accept=True)


def accepted(campaign):
    return sorted(str(offer.student) for offer in fresh_run(campaign).offers.accepted())


def fresh(student):
    return Student.objects.get(pk=student.pk)


@pytest.mark.parametrize("protocol", engine.Protocol)
def test_a_run_goes_through_those_who_accepted_in_advance(campaign, chair, named, protocol):
    for name in STUDENTS:
        accept(named[name], cut=1)
    mail.outbox.clear()
    run = runs.launch(campaign, protocol)
    assert (run.status, accepted(campaign)) == (Run.Status.SETTLED, ["Ana", "Cleo"])
    assert [[m.subject.split(" from ")[0] for m in mails_to(named[n].user)] for n in STUDENTS] == [
        ["You have a PhD grant"],
        ["Doctoral grants: offers have begun, and you are waiting"],
        ["You have a PhD grant"],
        ["Doctoral grants: offers have begun, and you are waiting"],
    ]
    assert len(subjects(chair, "settled")) == 1
    runs.finish(campaign)
    assert runs.verdict(campaign).optimal


@pytest.mark.parametrize("protocol", ["safe", "rolling", "merit"])
def test_funds_hold_in_such_a_run(campaign, chair, named, protocol):
    make_fund(campaign, "School", 1)
    make_fund(campaign, "Space agency", 2, make_group(campaign, "Space", named["Comets"]))
    for name in STUDENTS:
        accept(named[name], cut=1)
    launch(chair, campaign, protocol)
    awards = runs.finish(campaign).offers.accepted()
    paid = {str(offer.student): offer.fund.name for offer in awards}
    assert paid == {"Ana": "School", "Cleo": "Space agency"}
    assert runs.verdict(campaign).optimal


def test_a_topic_that_was_not_approved_does_not_bring_others_back(campaign, named):
    ana, rejected = named["Ana"], campaign.topics.create(title="Rejected", status="rejected")
    ana.candidacies.create(topic=rejected, rank=3, value=1)
    accept(ana, cut=1)
    runs.launch(campaign)
    assert ana.offers.accepted().get().topics == [named["Algae"].pk]


def test_nobody_is_told_that_they_wait_just_before_their_offer(campaign, named):
    accept(named["Ana"])
    runs.launch(campaign, "sequential")
    assert awaited(campaign) == ["Ben"]
    assert [m.subject[:15] for m in mails_to(named["Ben"].user)] == ["PhD grant offer"]
    invitation = mails_to(named["Cleo"].user)[0].body
    assert "accept an offer before it comes. It is optional, and does not improve" in invitation


def test_those_who_wait_are_each_told_once_even_if_the_task_is_lost(
    monkeypatch, settings, campaign, named
):
    monkeypatch.setattr(waiting, "AT_ONCE", 1)
    settings.TASK_RUNNER = "tests.support.run_never"
    offering.decide(runs.launch(campaign, "sequential"))
    one, other = fresh_run(campaign), fresh_run(campaign)
    assert (waiting.tell_some(one), waiting.tell_some(other)) == (True, False)
    settings.TASK_RUNNER = "tests.support.run_now"
    sweep.sweep()
    assert [len(subjects(named[name].user, "waiting")) for name in STUDENTS] == [0, 1, 1, 1]


def test_a_long_chain_gives_other_tasks_their_turn(monkeypatch, settings, campaign, named):
    for name in STUDENTS:
        accept(named[name])
    monkeypatch.setattr(tasks, "TURN_SECONDS", -1)
    settings.TASK_RUNNER = "tests.support.run_never"
    run = runs.launch(campaign, "sequential")
    tasks.advance(run.pk)
    assert accepted(campaign) == ["Ana"]
    settings.TASK_RUNNER = "tests.support.run_now"
    tasks.advance(run.pk)
    assert fresh_run(campaign).status == Run.Status.SETTLED


def test_during_a_run_a_withdrawal_passes_the_grant_straight_on(campaign, named, run):
    accept(named["Cleo"])
    accept(named["Dan"])
    reply(named["Ben"], "withdraw")
    assert accepted(campaign) == ["Cleo"]
    answering.withdraw(named["Cleo"].user, named["Cleo"])
    assert accepted(campaign) == ["Dan"]
    assert runs.finish(campaign)
    assert runs.verdict(campaign).optimal


def test_giving_up_topics_accepts_nothing_and_is_for_good(campaign, chair, named):
    ben = named["Ben"]
    give(ben.user, ben, cut=1)
    with pytest.raises(ValidationError, match="gone for good"):
        accept(ben, cut=2)
    assert ben.pk not in preview(chair, campaign, "safe").offers
    runs.launch(campaign)
    assert "Ben" not in awaited(campaign)
    with pytest.raises(ValidationError, match="gone for good"):
        give(chair, fresh(ben), cut=2, reason="He rang")
    reply(named["Ana"], "withdraw")
    assert open_offer(ben).topics == [named["Algae"].pk]


def test_a_cut_rises_at_once_during_a_run(campaign, named):
    runs.launch(campaign, "sequential")
    accept(named["Ben"], cut=1)
    reply(named["Ana"])
    assert accepted(campaign) == ["Ana"]
    assert awaited(campaign) == ["Cleo"]
    assert runs.verdict(campaign).problem is None


def test_until_the_launch_the_chair_can_give_a_topic_back(campaign, chair, named):
    accept(named["Ben"], cut=1)
    give(chair, named["Ben"], cut=2, accept=True, reason="A slip, he says")
    assert "chair recorded this" in mails_to(named["Ben"].user)[-1].body
    runs.launch(campaign)
    assert accepted(campaign) == ["Ben"]


def test_only_the_student_or_the_chair_with_a_reason(chair, juror, named):
    for act in (give, take_back):
        for other in (juror, named["Ben"].user):
            with pytest.raises(PermissionDenied):
                act(other, named["Ana"], reason="Told me")
        with pytest.raises(ValidationError, match="Give a reason"):
            act(chair, named["Ana"])


def test_it_waits_for_the_close_of_applications(clock, campaign, chair, named):
    now = timezone.now()
    update_campaign(chair, campaign, applications_open=now - DAY, applications_close=now + DAY)
    for act in (partial(accept, named["Ana"]), partial(invite, chair, campaign)):
        with pytest.raises(ValidationError, match="once applications have closed"):
            act()
    clock.shift(DAY + MINUTE)
    assert accept(named["Ana"]).accepts


def test_it_is_refused_under_an_offer_after_leaving_and_after_the_close(campaign, named, run):
    with pytest.raises(ValidationError, match="needs an answer of its own"):
        accept(named["Ana"])
    answering.withdraw(named["Dan"].user, named["Dan"])
    with pytest.raises(ValidationError, match="No topic is left"):
        accept(named["Dan"])
    runs.finish(campaign)
    with pytest.raises(ValidationError, match="is over"):
        accept(named["Cleo"])


@pytest.mark.parametrize("swept", [True, False])
def test_an_acceptance_lapses(clock, campaign, named, swept):
    ana = named["Ana"]
    accept(ana, cut=1)
    clock.shift(14 * DAY)
    for _ in range(2 * swept):
        sweep.sweep()
    assert len(subjects(ana.user, "no longer stands")) == swept
    runs.launch(campaign)
    assert open_offer(ana).topics == [named["Algae"].pk]
    sweep.sweep()
    assert len(subjects(ana.user, "no longer stands")) == swept


def test_a_renewal_counts_afresh_and_a_second_click_does_not(clock, campaign, chair, named):
    ana = named["Ana"]
    update_campaign(chair, campaign, standing_days=3)
    for wait in (MINUTE / 2, 2 * DAY, 2 * DAY):
        accept(ana)
        sweep_at(clock, timezone.now() + wait)
    assert len(mails_to(ana.user)) == len(subjects(ana.user, "Receipt")) == 2
    runs.launch(campaign)
    assert accepted(campaign) == ["Ana"]
    assert accept(ana).state == StandingAnswer.Acceptance.USED


def test_an_acceptance_can_be_taken_back_until_its_offer(campaign, named):
    for name in ("Ana", "Ben"):
        accept(named[name])
    for _ in range(2):
        take_back(named["Ana"].user, named["Ana"])
    assert len(subjects(named["Ana"].user, "took back")) == 1
    runs.launch(campaign)
    assert (awaited(campaign), accepted(campaign)) == (["Ana"], ["Ben"])
    with pytest.raises(ValidationError, match="Only withdrawing"):
        take_back(named["Ben"].user, named["Ben"])


@pytest.mark.parametrize("stood", [True, False], ids=["taken back", "given"])
def test_an_answer_that_meets_its_offer_in_the_same_second_is_kept_or_refused(
    settings, campaign, named, run, stood
):
    cleo = named["Cleo"]
    if stood:
        accept(cleo)
    settings.TASK_RUNNER = "tests.support.run_never"
    reply(named["Ben"], "withdraw")
    act = partial(take_back, cleo.user, cleo) if stood else partial(accept, cleo)
    outcome, _ = at_once(act, partial(tasks.advance, run.pk))
    refused = isinstance(outcome, ValidationError)
    assert refused or not isinstance(outcome, Exception)
    assert cleo.offers.get().status == ("accepted" if stood == refused else "open")


@pytest.mark.parametrize(
    ("act", "status", "topics"),
    [(take_back, "open", 2), (partial(give, cut=1, accept=True), "accepted", 1)],
)
def test_an_answer_given_while_the_engine_decides_counts(
    monkeypatch, campaign, named, act, status, topics
):
    ana, explain = named["Ana"], engine.explain
    accept(ana)

    def meanwhile(*arguments):
        monkeypatch.undo()
        act(ana.user, ana)
        return explain(*arguments)

    monkeypatch.setattr(engine, "explain", meanwhile)
    runs.launch(campaign)
    offer = ana.offers.get()
    assert (offer.status, len(offer.topics)) == (status, topics)
    assert runs.verdict(campaign).problem is None


def test_a_change_of_conditions_voids_it_even_if_they_change_back(campaign, chair, named):
    update_campaign(chair, campaign, conditions="A degree.\nIn time.")
    accept(named["Ana"])
    update_campaign(chair, campaign, conditions="A degree.\r\nIn time.", answer_days=3)
    assert answer_of(fresh(named["Ana"])).accepts
    update_campaign(chair, campaign, conditions="Teach 200 hours.")
    sweep.sweep()
    assert "Teach 200 hours." in mails_to(named["Ana"].user)[-1].body
    accept(named["Ben"])
    for conditions in ("", "Teach 200 hours."):
        update_campaign(chair, campaign, conditions=conditions)
    runs.launch(campaign)
    assert awaited(campaign) == ["Ana", "Ben"]


def test_it_stands_for_the_topics_that_a_withdrawn_one_leaves(campaign, chair, named):
    Campaign.objects.update(grants=1)
    accept(named["Ben"])
    campaign.refresh_from_db()
    runs.launch(campaign)
    changes.withdraw_topic(chair, named["Bees"], reason="Its supervisor left")
    assert "stands for the other topics" in mails_to(named["Ben"].user)[-1].body
    assert "in advance" not in mails_to(named["Ana"].user)[-1].body
    reply(named["Ana"], "withdraw")
    assert named["Ben"].offers.accepted().get().topics == [named["Algae"].pk]


def test_a_withdrawn_topic_brings_back_none_that_was_given_up(campaign, chair, named):
    Campaign.objects.update(grants=1)
    accept(named["Ben"], cut=1)
    campaign.refresh_from_db()
    runs.launch(campaign)
    changes.withdraw_topic(chair, named["Algae"], reason="Its supervisor left")
    reply(named["Ana"], "withdraw")
    assert (awaited(campaign), accepted(campaign)) == (["Cleo"], [])


def test_a_ranking_that_the_jury_edits_accepts_and_loses_no_other_topic(campaign, named):
    ana = named["Ana"]
    accept(ana, cut=1)
    ana.candidacies.filter(rank=1).update(rank=3)
    runs.launch(campaign)
    assert set(open_offer(ana).topics) == {named["Algae"].pk, named["Bees"].pk}


def test_an_answer_from_an_address_corrected_before_the_launch_does_not_count(
    campaign, chair, named
):
    accept(named["Ben"], cut=1)
    ben = fresh(named["Ben"])
    save_student(chair, campaign, ben, name="Ben", email="right@uni.example")
    assert len(preview(chair, campaign, "safe").offers[ben.pk]) == 2
    assert not StandingAnswer.objects.in_force().exists()
    sweep.sweep()
    assert subjects(fresh(ben).user, "no longer counts")
    runs.launch(campaign)
    assert len(open_offer(ben).topics) == 2


def test_an_address_corrected_during_the_run_is_asked_for_its_own_answer(
    campaign, chair, named, run
):
    cleo, stranger = named["Cleo"], named["Cleo"].user
    accept(cleo)
    changes.correct_address(chair, fresh(cleo), email="right@uni.example", reason="A typo")
    assert "no longer counts" in mails_to(fresh(cleo).user)[-1].body
    with pytest.raises(PermissionDenied):
        give(stranger, cleo, accept=True)
    reply(named["Ben"], "withdraw")
    assert awaited(campaign) == ["Ana", "Cleo"]


def test_a_list_given_back_is_not_accepted_unasked(campaign, chair, named):
    accept(named["Ben"], cut=1)
    runs.launch(campaign, "sequential")
    changes.readmit(chair, fresh(named["Ben"]), reason="A slip")
    reply(named["Ana"])
    assert awaited(campaign) == ["Ben"]


def test_an_acceptance_does_not_outlive_a_withdrawal_or_the_close(campaign, chair, named, run):
    for name in ("Cleo", "Dan"):
        accept(named[name])
    answering.withdraw(named["Dan"].user, named["Dan"])
    assert StandingAnswer.objects.in_force().count() == 1
    runs.finish(campaign)
    answering.withdraw(named["Ben"].user, named["Ben"])
    changes.reopen(chair, campaign, offers_end=timezone.now() + 30 * DAY, reason="A free grant")
    assert awaited(campaign) == ["Cleo"]


def test_each_batch_still_waits_for_the_chair(campaign, chair, named):
    Campaign.objects.update(chair_approves=True)
    for name in ("Ana", "Ben"):
        accept(named[name])
    mail.outbox.clear()
    run = runs.launch(campaign, "sequential")
    assert not run.offers.made().exists()
    assert not mails_to(named["Ana"].user)
    for holders in (["Ana"], ["Ana", "Ben"]):
        approving.approve(chair, campaign, [run.offers.drafts().get().pk])
        assert accepted(campaign) == holders
    assert fresh_run(campaign).status == Run.Status.SETTLED


def test_a_draft_goes_when_its_student_gives_up_its_topic(campaign, chair, named):
    Campaign.objects.update(chair_approves=True)
    read = list(runs.launch(campaign).offers.values_list("pk", flat=True))
    accept(named["Ben"], cut=1)
    with pytest.raises(ValidationError, match="batch has changed"):
        approving.approve(chair, campaign, read)


def test_an_offer_that_needs_no_time_is_made_until_the_end(clock, campaign, named, run):
    runs.accept_all(campaign)
    clock.move_to(campaign.offers_end - HOUR)
    answering.withdraw(named["Ben"].user, named["Ben"])
    assert fresh_run(campaign).out_of_time
    accept(named["Cleo"])
    assert accepted(campaign) == ["Ana", "Cleo"]

    accept(named["Dan"])
    clock.shift(2 * HOUR)
    answering.withdraw(named["Cleo"].user, named["Cleo"])
    assert not Offer.objects.filter(student=named["Dan"]).exists()


def test_the_invitation_goes_to_those_who_have_not_accepted(clock, campaign, chair, juror, named):
    accept(named["Ana"])
    Student.objects.filter(name="Dan").update(eligible=False)  # which he does not know
    with pytest.raises(PermissionDenied):
        invite(juror, campaign)
    assert invite(chair, campaign) == 3
    with pytest.raises(ValidationError, match="less than a day ago"):
        invite(chair, campaign)
    assert [len(subjects(named[n].user, "you can answer")) for n in STUDENTS] == [0, 1, 1, 1]
    assert "does not improve your chance" in mails_to(named["Ben"].user)[0].body
    assert campaign.entries.get(action=Action.STANDING_INVITED).after == {"students": 3}
