from decimal import Decimal
from functools import partial

import pytest
from django.core import mail
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import IntegrityError
from django.urls import reverse

from grants.campaigns.models import Action
from grants.campaigns.services import update_campaign
from grants.mail.tasks import deliver
from protocols import answering, changes, closing, engine, sweep, tasks
from protocols.approving import approve
from protocols.models import Offer, Run
from students.models import Candidacy
from tests import runs
from tests.factories import add_pairs, make_campaign, make_student, make_supervisor
from tests.runs import awaited, fresh_run, reply
from tests.support import at_once, mails_to, signed_in, text_of


def test_launching_makes_the_first_offers_and_tells_the_others_to_wait(campaign, named, run):
    assert awaited(campaign) == ["Ana", "Ben"]
    (offer,) = mails_to(named["Ana"].user)
    assert "one of these 2 topics:\n\n- Algae\n- Bees" in offer.body
    (notice,) = mails_to(named["Cleo"].user)
    assert "you are waiting" in notice.subject


@pytest.mark.parametrize("protocol", list(engine.Protocol))
def test_each_protocol_runs_to_a_matching_that_verifies(campaign, named, protocol):
    runs.launch(campaign, protocol)
    run = runs.finish(campaign)
    awarded = {str(offer.student): str(offer.awarded) for offer in run.offers.accepted()}
    assert awarded == {"Ana": "Algae", "Ben": "Bees"}
    assert run.outlook.value == 17
    assert runs.verdict(campaign).optimal


def test_closing_tells_each_student_once(campaign, chair, named, run):
    supervisor = make_supervisor(campaign)
    runs.accept_all(campaign)
    mail.outbox.clear()
    for _ in range(2):
        closing.close(chair, campaign)
    assert len(mail.outbox) == 6
    assert "fingerprint" in mails_to(chair)[0].subject
    assert "results for your topics" in mails_to(supervisor.user)[0].subject
    assert "on the topic “Bees”" in mails_to(named["Ben"].user)[0].body
    assert "no grant" in mails_to(named["Dan"].user)[0].body


def test_only_the_chair_closes_and_only_what_they_saw_settled(campaign, chair, juror, named, run):
    with pytest.raises(ValidationError, match="not settled"):
        closing.close(chair, campaign)
    runs.accept_all(campaign)
    seen = fresh_run(campaign).steps
    with pytest.raises(PermissionDenied):
        closing.close(juror, campaign)
    answering.withdraw(named["Dan"].user, named["Dan"])
    with pytest.raises(ValidationError, match="has changed"):
        closing.close(chair, campaign, seen_steps=seen)


@pytest.mark.parametrize(
    ("grants", "table", "awarded"),
    [(0, runs.TABLE, 0), (2, "", 0), (9, runs.TABLE, 3)],
    ids=["no grants", "no students", "more grants than topics"],
)
def test_a_lopsided_campaign_ends_in_a_clear_state(db, grants, table, awarded):
    campaign = make_campaign(grants=grants)
    add_pairs(campaign, table)
    runs.launch(campaign)
    run = runs.finish(campaign)
    assert (run.status, run.offers.accepted().count()) == (Run.Status.CLOSED, awarded)


def test_a_pair_below_the_least_value_or_ineligible_is_never_offered(campaign, named):
    campaign.grants, campaign.least_value = 4, Decimal(7)
    campaign.save()
    Candidacy.objects.filter(student=named["Ana"], topic=named["Bees"]).update(eligible=False)
    run = runs.launch(campaign)
    assert {str(offer.student): offer.topics for offer in run.offers.all()} == {
        "Ana": [named["Algae"].pk],
        "Ben": [named["Bees"].pk],
    }


def test_what_is_missing_stops_the_launch(campaign, named):
    Candidacy.objects.filter(student=named["Dan"]).update(value=None)
    with pytest.raises(ValidationError, match="no value"):
        runs.launch(campaign)
    Candidacy.objects.filter(student=named["Dan"]).update(value=0)
    make_student(campaign, "Eve", user=None).candidacies.create(
        topic=named["Bees"], rank=1, value=1
    )
    with pytest.raises(ValidationError, match="no e-mail address"):
        runs.launch(campaign)
    assert not Run.objects.exists()


def test_a_rush_of_answers_occupies_one_task(campaign, named, run, monkeypatch):
    queued, decide, decisions = [], engine.decision, []
    monkeypatch.setattr(tasks, "enqueue", lambda task, run_id: queued.append(run_id))
    reply(named["Ana"], "withdraw")
    reply(named["Ben"])
    assert queued == [run.pk]

    def outrun(state):
        """The sweep's task decides while the first is still at it, and an answer follows."""
        decisions.append(state.steps)
        if len(decisions) == 1:
            tasks.advance(run.pk)
            reply(named["Cleo"], "decline")
        return decide(state)

    monkeypatch.setattr(engine, "decision", outrun)
    tasks.advance(run.pk)
    assert (len(decisions), len(queued)) == (2, 2)
    tasks.advance(run.pk)
    assert awaited(campaign) == ["Dan"]


def test_the_sweep_makes_the_offer_of_a_lost_task(campaign, named, run, settings):
    settings.TASK_RUNNER = "tests.support.run_never"
    reply(named["Ana"], "withdraw")
    assert awaited(campaign) == ["Ben"]
    assert sum(sweep.waiting().values()) == 1
    settings.TASK_RUNNER = "tests.support.run_now"
    sweep.sweep()
    assert awaited(campaign) == ["Ben", "Cleo"]


def test_a_task_run_by_several_workers_makes_each_offer_once(campaign, named, run, settings):
    settings.TASK_RUNNER = "tests.support.run_never"
    reply(named["Ana"], "withdraw")
    assert at_once(*[partial(tasks.advance, run.pk)] * 4) == [None] * 4
    assert named["Cleo"].offers.count() == 1
    assert runs.verdict(campaign).problem is None


@pytest.mark.parametrize("meanwhile", ["Cleo withdraws", "a grant is removed"])
def test_a_decision_overtaken_by_a_change_is_made_again(
    campaign, chair, named, run, settings, monkeypatch, meanwhile
):
    settings.TASK_RUNNER = "tests.support.run_never"
    reply(named["Ana"], "withdraw")
    explain = engine.explain

    def slow_engine(state, offers):
        monkeypatch.undo()
        if meanwhile == "Cleo withdraws":
            answering.withdraw(named["Cleo"].user, named["Cleo"])
        else:
            changes.set_grants(chair, campaign, grants=1, reason="Budget")
        return explain(state, offers)

    monkeypatch.setattr(engine, "explain", slow_engine)
    tasks.advance(run.pk)
    assert awaited(campaign) == (["Ben", "Dan"] if meanwhile == "Cleo withdraws" else ["Ben"])


def test_the_database_refuses_a_second_promise(named, run):
    offer = runs.open_offer(named["Ana"])
    offer.pk, offer.status = None, Offer.Status.ACCEPTED
    with pytest.raises(IntegrityError):
        offer.save()


@pytest.fixture
def approving(campaign, named):
    campaign.chair_approves = True
    campaign.save()


def draft_ids(campaign):
    return [draft.pk for draft in fresh_run(campaign).offers.drafts()]


def test_drafts_change_nothing_for_students_until_approved(campaign, chair, named, approving):
    client, home = signed_in(named["Ana"].user), reverse("answers:status", args=[campaign.pk])
    before = client.get(home).url
    runs.launch(campaign)
    drafts = draft_ids(campaign)
    assert [message.to for message in mail.outbox] == 2 * [[chair.email]]  # with the fingerprint
    assert client.get(home).url == before
    assert client.get(reverse("answers:offer", args=[campaign.pk, drafts[0]])).status_code == 404

    for _ in range(2):
        approve(chair, campaign, drafts)
    assert "You are offered" in text_of(client.get(home))
    assert [entry.actor for entry in campaign.entries.filter(action=Action.OFFER_MADE)] == [
        chair
    ] * 2


def test_a_batch_that_changed_after_the_chair_read_it_is_not_sent(
    campaign, chair, named, approving
):
    runs.launch(campaign)
    read = draft_ids(campaign)
    answering.withdraw(named["Ana"].user, named["Ana"])
    with pytest.raises(ValidationError, match="has changed"):
        approve(chair, campaign, read)
    approve(chair, campaign, draft_ids(campaign))
    assert awaited(campaign) == ["Ben", "Cleo"]
    assert runs.verdict(campaign).problem is None


def test_drafts_go_out_once_approval_is_turned_off(campaign, chair, named, approving):
    runs.launch(campaign)
    update_campaign(chair, campaign, chair_approves=False)
    sweep.sweep()
    assert awaited(campaign) == ["Ana", "Ben"]


def test_the_chair_hears_once_that_the_run_is_settled(campaign, chair, named, run):
    runs.accept_all(campaign)
    answering.withdraw(named["Dan"].user, named["Dan"])
    assert fresh_run(campaign).status == Run.Status.SETTLED
    _fingerprint, settled = mails_to(chair)
    assert "settled" in settled.subject


def test_an_offer_never_overtakes_the_notice_that_there_is_none(campaign, named, settings):
    settings.SENDS_MAIL = False
    runs.launch(campaign)
    reply(named["Ana"], "withdraw")
    settings.SENDS_MAIL = True
    deliver()
    first, second = mails_to(named["Cleo"].user)
    assert ("waiting" in first.subject, "offer:" in second.subject) == (True, True)
