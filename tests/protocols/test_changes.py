from contextlib import suppress
from datetime import timedelta
from decimal import Decimal
from random import Random

import pytest
from django.core import mail
from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import timezone

from grants.campaigns.models import Action
from protocols import answering, changes, closing, engine, history
from protocols.changes import Wish
from protocols.models import Run, Standing
from tests import runs
from tests.factories import add_pairs, make_campaign, make_supervisor, make_user
from tests.runs import awaited, fresh_run, open_offer, reply
from tests.support import mails_to

WHY = "The jury decided so."


def next_month():
    return timezone.now() + timedelta(days=30)


def guarantee(campaign):
    return fresh_run(campaign).outlook.guarantee


def test_only_the_chair_changes_a_run_and_must_say_why(campaign, chair, juror, run):
    with pytest.raises(PermissionDenied):
        changes.pause(juror, campaign, reason=WHY)
    with pytest.raises(ValidationError, match="Give a reason"):
        changes.pause(chair, campaign, reason=" ")
    assert fresh_run(campaign).status == Run.Status.OFFERING


def test_an_added_grant_is_offered_logged_and_told(campaign, chair, juror, run):
    changes.set_grants(chair, campaign, grants=3, reason=WHY)
    assert awaited(campaign) == ["Ana", "Ben", "Cleo"]
    entry = campaign.entries.get(action=Action.GRANTS_SET)
    assert (entry.before, entry.after, entry.note.text) == ({"grants": 2}, {"grants": 3}, WHY)
    assert "Number of grants changed" in mails_to(juror)[-1].body
    assert guarantee(campaign) == "optimal"


def test_removing_a_promised_grant_is_refused_naming_the_promise(campaign, chair, run):
    with pytest.raises(
        ValidationError, match="promise made to Ben, of a grant on “Algae” or “Bees”"
    ):
        changes.set_grants(chair, campaign, grants=1, reason=WHY)
    campaign.refresh_from_db()
    assert campaign.grants == 2


def test_a_topic_is_withdrawn_only_if_every_promise_can_still_be_kept(campaign, chair, named, run):
    bees = named["Bees"]
    bees.supervisor = make_supervisor(campaign)
    bees.save()
    with pytest.raises(ValidationError, match=r"at least one of these.*Ana.*Ben"):
        changes.withdraw_topic(chair, bees, reason=WHY)
    assert campaign.topics.approved().count() == 3

    reply(named["Ben"], "withdraw")
    changes.withdraw_topic(chair, bees, reason=WHY)
    assert open_offer(named["Ana"]).topics == [named["Algae"].pk]
    for user in (named["Ana"].user, bees.supervisor.user):
        assert "“Bees”" in mails_to(user)[-1].body
    assert "Your offer stands, on:\n\n- Algae\n" in mails_to(named["Ana"].user)[-1].body


def test_only_those_still_waiting_are_told_that_offers_may_resume(campaign, named, run):
    reply(named["Ben"], "withdraw")
    runs.finish(campaign)
    last = {name: mails_to(named[name].user)[-1].body for name in ("Ben", "Dan")}
    assert all("has closed the competition" in body for body in last.values())
    assert [name for name in last if "If offers resume" in last[name]] == ["Dan"]


def test_a_late_applicant_competes_for_what_is_not_promised(campaign, chair, named, run):
    wishes = [Wish(named["Comets"], 1, Decimal(50))]
    eve = changes.add_student(
        chair, campaign, name="Eve", email="eve@uni.example", wishes=wishes, reason=WHY
    )
    assert awaited(campaign) == ["Ana", "Ben"]
    assert guarantee(campaign) == "keeps-promises"
    assert "has been added" in mails_to(eve.user)[0].subject
    reply(named["Ben"], "withdraw")
    assert awaited(campaign) == ["Ana", "Eve"]


def test_a_corrected_value_is_told_to_no_student_or_juror(campaign, chair, juror, named, run):
    second = campaign.members.create(user=make_user(), role="chair").user
    mail.outbox.clear()
    changes.correct_value(chair, named["Dan"].candidacies.get(), value=Decimal(40), reason=WHY)
    assert [message.to for message in mail.outbox] == [[second.email]]
    entry = campaign.entries.get(action=Action.VALUE_CORRECTED)
    assert (entry.before, entry.after, entry.confidential) == (
        {"value": "2"},
        {"value": "40"},
        True,
    )
    runs.finish(campaign)
    verdict = runs.verdict(campaign)
    assert (verdict.problem, verdict.optimal) == (None, False)


def test_a_student_who_declined_by_mistake_is_let_back_in(campaign, chair, named, run):
    reply(named["Ana"], "decline", cut=0)
    changes.readmit(chair, named["Ana"], reason=WHY)
    assert awaited(campaign) == ["Ben", "Cleo"]
    assert "back in the running" in mails_to(named["Ana"].user)[-1].subject
    assert "Student let back in" in mails_to(chair)[-1].body
    reply(named["Cleo"], "withdraw")
    assert len(open_offer(named["Ana"]).topics) == 2


def test_letting_a_student_back_in_widens_the_narrower_offer_that_they_hold(
    campaign, chair, named, run
):
    ana = named["Ana"]
    reply(ana, "decline")
    changes.readmit(chair, ana, reason=WHY)
    assert awaited(campaign) == ["Ana", "Ben"]
    assert "one of these 2 topics" in mails_to(ana.user)[-1].body
    runs.finish(campaign)
    assert runs.verdict(campaign).optimal


def test_a_run_reopened_paused_lets_a_student_back_in_before_any_offer(campaign, chair, named, run):
    runs.finish(campaign)
    answering.withdraw(named["Ana"].user, named["Ana"])
    changes.reopen(chair, campaign, offers_end=next_month(), paused=True, reason=WHY)
    changes.readmit(chair, named["Ana"], reason=WHY)
    changes.resume(chair, campaign, reason=WHY)
    assert awaited(campaign) == ["Ana"]


def test_a_rehearsal_of_closing_early_says_that_it_closes_at_once(campaign, chair, named, run):
    changes.pause(chair, campaign, reason=WHY)
    reply(named["Ana"], "withdraw")
    reply(named["Ben"])
    result = changes.rehearse(campaign, lambda: changes.close_early(chair, campaign, reason=WHY))
    assert (result.status, result.after, "Dan" in result.told) == ("closed", "none", True)


def test_a_revocation_is_the_jurys_act(campaign, chair, named, run):
    ana = named["Ana"]
    reply(ana)
    changes.revoke(chair, ana, reason="The degree was not obtained.")
    assert (ana.offers.get().status, ana.standing.left) == ("revoked", "revoked")
    assert not campaign.entries.filter(action=Action.STUDENT_WITHDREW).exists()
    assert "The degree was not obtained." in mails_to(ana.user)[-1].body
    assert awaited(campaign) == ["Ben", "Cleo"]


def test_a_pause_holds_offers_back_and_still_takes_answers(campaign, chair, named, run):
    changes.pause(chair, campaign, reason=WHY)
    reply(named["Ana"], "withdraw")
    assert awaited(campaign) == ["Ben"]
    changes.resume(chair, campaign, reason=WHY)
    assert awaited(campaign) == ["Ben", "Cleo"]


def test_closing_early_waits_for_the_open_offers(campaign, chair, named, run):
    changes.close_early(chair, campaign, reason=WHY)
    reply(named["Ana"], "withdraw")
    assert (fresh_run(campaign).status, awaited(campaign)) == (Run.Status.CLOSING, ["Ben"])
    reply(named["Ben"])
    assert fresh_run(campaign).is_closed
    assert guarantee(campaign) == "none"


def test_reopening_offers_the_free_grant_and_keeps_announced_topics(campaign, chair, named, run):
    runs.finish(campaign)
    answering.withdraw(named["Ana"].user, named["Ana"])
    assert "reopen the run" in mails_to(chair)[-1].body
    assert awaited(campaign) == []
    changes.reopen(chair, campaign, offers_end=next_month(), reason=WHY)
    changes.correct_value(
        chair, named["Ben"].candidacies.get(rank=1), value=Decimal(99), reason=WHY
    )
    mail.outbox.clear()
    run = runs.finish(campaign)
    awarded = {str(offer.student): str(offer.awarded) for offer in run.offers.accepted()}
    assert awarded == {"Ben": "Bees", "Cleo": "Comets"}
    assert not mails_to(named["Ben"].user)
    assert runs.verdict(campaign).problem is None


def test_the_run_states_the_guarantee_that_it_still_has_after_a_switch(campaign, chair, named):
    runs.launch(campaign, "rolling")
    assert guarantee(campaign) == "none"
    changes.switch_protocol(chair, campaign, protocol="safe", reason=WHY)
    assert guarantee(campaign) == "keeps-promises"
    with pytest.raises(ValidationError, match="cannot switch"):
        changes.switch_protocol(chair, campaign, protocol="max-sum", reason=WHY)


def test_a_rehearsal_tells_the_consequences_and_leaves_no_trace(campaign, chair, named, run):
    mail.outbox.clear()
    entries = campaign.entries.count()
    result = changes.rehearse(campaign, lambda: changes.revoke(chair, named["Ana"], reason=WHY))
    assert list(result.offers) == [named["Cleo"].pk]
    assert "Ana" in result.told
    assert (awaited(campaign), campaign.entries.count(), mail.outbox) == (
        ["Ana", "Ben"],
        entries,
        [],
    )


def random_act(random, campaign, chair):
    student = random.choice(list(campaign.students.all()))
    topic = random.choice(list(campaign.topics.all()))
    value, offers = Decimal(random.randrange(9)), list(fresh_run(campaign).offers.open())
    if offers and random.random() < 0.45:
        return reply(random.choice(offers).student, random.choice(["accept", "accept", "decline"]))
    late = {"name": "Late", "email": f"late{random.random()}@uni.example"}
    service, subject, arguments = random.choice(
        [
            (answering.withdraw, student, {}),
            (changes.readmit, student, {}),
            (changes.revoke, student, {}),
            (changes.correct_value, student.candidacies.first(), {"value": value}),
            (changes.withdraw_topic, topic, {}),
            (changes.add_student, campaign, {**late, "wishes": [Wish(topic, 1, value)]}),
            (changes.set_grants, campaign, {"grants": random.randrange(1, 5)}),
            (changes.switch_protocol, campaign, {"protocol": random.choice(list(engine.Protocol))}),
            (changes.pause, campaign, {}),
            (changes.resume, campaign, {}),
            (changes.close_early, campaign, {}),
            (changes.reopen, campaign, {"offers_end": next_month()}),
        ]
    )
    with suppress(ValidationError):
        service(chair, subject, reason=WHY, **arguments)
    with suppress(ValidationError):
        closing.close(chair, campaign)
    return None


@pytest.mark.parametrize(("seed", "protocol"), list(enumerate(engine.Protocol)))
def test_whatever_happens_the_tables_agree_with_the_engine_and_the_run_replays(
    chair, seed, protocol
):
    random, campaign = Random(seed), make_campaign(chair, grants=3)
    lines = [
        f"s{student} t{topic} {random.randint(1, 3)} {random.randrange(9)}"
        for student in range(8)
        for topic in random.sample(range(6), 3)
    ]
    add_pairs(campaign, "\n".join(lines))
    runs.launch(campaign, protocol)
    for _ in range(50):
        random_act(random, campaign, chair)
        run = fresh_run(campaign)
        state = history.state_of(run)
        assert {offer.student_id: tuple(offer.topics) for offer in run.offers.open()} == state.open
        assert {offer.student_id for offer in run.offers.accepted()} == state.accepted.keys()
        assert dict(Standing.objects.values_list("student", "cut")) == state.cuts
        assert run.offers.promises().count() <= run.campaign.grants
    assert runs.verdict(campaign).problem is None
