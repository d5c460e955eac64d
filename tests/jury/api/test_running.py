from datetime import timedelta

import pytest
import time_machine
from django.core import mail
from django.utils import timezone

from grants.campaigns.models import Action
from grants.campaigns.services import update_campaign
from jury.api.v1.changes import ENDPOINTS
from jury.changes.kinds import OF_A_STUDENT, OF_THE_FUNDS, OF_THE_RUN
from tests import factories, runs
from tests.api import Api, problems
from tests.support import at_once


@pytest.fixture
def launched(campaign, named):
    runs.launch(campaign)
    return named


def traces(campaign):
    return runs.fresh_run(campaign).steps, campaign.entries.count(), len(mail.outbox)


def test_a_decline_sent_twice_drops_one_tie_group(campaign):
    table = "Ana Algae 1 5\nAna Bees 2 5\nAna Comets 3 5\nAna Dunes 3 5"
    named = factories.add_pairs(campaign, table)
    runs.launch(campaign)
    own = [Api(named["Ana"].user, campaign.pk) for _ in range(2)]
    (first,) = own[0].list("offers/")
    path, decline = f"offers/{first['id']}/answer/", {"answer": "decline"}

    answers = at_once(*(lambda api=api: api.post(path, decline) for api in own))
    before = traces(campaign)
    assert answers == [own[0].post(path, decline)] * 2
    assert traces(campaign) == before
    outcome = own[0].get(f"students/{named['Ana'].pk}/outcome/")
    assert (outcome["cut"], outcome["left"]) == (2, None)
    assert outcome["offer"]["topics"] == [named["Algae"].pk, named["Bees"].pk]


def test_an_answer_can_be_repeated_but_not_changed(campaign, launched):
    own = Api(launched["Ana"].user, campaign.pk)
    path = f"offers/{runs.open_offer(launched['Ana']).pk}/answer/"
    assert problems(own.post(path, {"answer": "accept", "cut": 1}, 400)) == [("invalid", "cut")]
    assert problems(own.post(path, {"answer": "decline", "cut": 9}, 409)) == [("bad-cut", "cut")]
    accepted, before = own.post(path, {"answer": "accept"}), traces(campaign)
    assert (accepted["status"], accepted["by_chair"]) == ("accepted", False)
    assert own.post(path, {"answer": "accept"}) == accepted
    assert problems(own.post(path, {"answer": "decline"}, 409)) == [("not-open", None)]
    assert traces(campaign) == before


def test_an_answer_is_stored_while_no_task_runs(api, campaign, launched, settings):
    settings.TASK_RUNNER = "tests.support.run_never"
    path = f"offers/{runs.open_offer(launched['Ana']).pk}/answer/"
    Api(launched["Ana"].user, campaign.pk).post(path, {"answer": "accept"})
    run = api.get("run/")
    assert (run["accepted"], run["deciding"]) == (1, True)


def test_a_student_withdraws_after_accepting_and_the_grant_goes_on(campaign, launched):
    runs.reply(launched["Ana"])
    own, path = Api(launched["Ana"].user, campaign.pk), f"students/{launched['Ana'].pk}/withdraw/"
    outcome, before = own.post(path), traces(campaign)
    assert outcome == {"closed": False, "offer": None, "cut": 0, "left": "withdrawn"}
    assert (own.post(path), traces(campaign)) == (outcome, before)
    assert runs.awaited(campaign) == ["Ben", "Cleo"]


def test_only_the_chair_answers_for_a_student_and_says_why(api, campaign, juror, launched):
    ana, reason = launched["Ana"], {"reason": "By phone"}
    answer = f"offers/{runs.open_offer(ana).pk}/answer/", {"answer": "accept"}
    for path, body in (answer, (f"students/{ana.pk}/withdraw/", {})):
        Api(juror, campaign.pk).post(path, body | reason, 403)
        assert problems(api.post(path, body, 409)) == [("required", "reason")]
        api.post(path, body | reason)
    assert [(o["status"], o["by_chair"]) for o in api.list(f"offers/?student={ana.pk}")] == [
        ("withdrawn", True)
    ]


def test_launching_approving_and_closing_are_safe_to_send_twice(api, campaign, chair, named):
    def twice(path, body):
        first, before = api.post(path, body), traces(campaign)
        assert (api.post(path, body), traces(campaign)) == (first, before)

    update_campaign(chair, campaign, chair_approves=True)
    twice("run/", {"protocol": "safe"})
    drafts = [offer["id"] for offer in api.list("offers/")]
    assert problems(api.post("run/approve/", {"offers": drafts[:1]}, 409)) == [("stale", None)]
    twice("run/approve/", {"offers": drafts})
    assert problems(api.post("run/close/", {}, 409)) == [("wrong-state", None)]
    runs.accept_all(campaign)
    assert problems(api.post("run/close/", {"seen_steps": 1}, 409)) == [("stale", None)]
    twice("run/close/", {})


def test_an_offer_tells_why_it_was_made(api, launched):
    ana = launched["Ana"]
    assert api.get(f"offers/{runs.open_offer(ana).pk}/why/") == {
        "protocol": "safe",
        "path": [{"student": ana.pk, "leaves": None, "takes": launched["Algae"].pk}],
        "gain": "9",
    }


def test_a_dry_run_tells_the_consequences_and_changes_nothing(api, campaign, launched):
    before = traces(campaign)
    effect = api.post("run/changes/grants/", {"grants": 3, "reason": "A gift", "dry_run": True})
    assert (effect["run"]["grants"], effect["consequences"]["grants"]) == (2, 3)
    next_offer = {"student": launched["Cleo"].pk, "topics": [launched["Comets"].pk]}
    assert effect["consequences"]["offers"] == [next_offer]
    assert traces(campaign) == before


def test_a_dry_run_asked_for_wrongly_does_not_make_the_change(api, launched):
    body = {"reason": "Trying"}
    refusal = api.post("run/changes/pause/", body | {"dryrun": True}, 400)
    assert problems(refusal) == [("unknown", "dryrun")]
    refusal = api.post("run/changes/pause/?dry_run=true", body, 400)
    assert problems(refusal) == [("unknown", "dry_run")]
    assert api.get("run/")["status"] == "offering"


def test_a_change_that_would_break_a_promise_names_it(api, launched):
    refusal = api.post("run/changes/grants/", {"grants": 0, "reason": "Cuts"}, 409)
    assert set(problems(refusal)) == {("broken-promise", None)}
    assert "Ana" in str(refusal)


def test_the_api_has_every_change_of_the_pages():
    assert {*ENDPOINTS, "answer", "withdrawal"} == {*OF_THE_RUN, *OF_A_STUDENT}


def test_each_change_is_rehearsed_made_once_and_logged(api, campaign, chair, launched):
    made = set()

    def change(slug, action, **fields):
        path, body = f"run/changes/{slug}/", {"reason": f"Because {slug}", **fields}
        before = traces(campaign)
        assert api.post(path, body | {"dry_run": True})["consequences"]
        assert traces(campaign) == before
        assert api.post(path, body)["consequences"] is None
        api.post(path, body, 409)
        assert campaign.entries.filter(action=action, note__text=body["reason"]).count() == 1
        made.add(slug)

    ana, ben, dan, now = launched["Ana"].pk, launched["Ben"].pk, launched["Dan"], timezone.now()
    wish = {"topic": launched["Bees"].pk, "rank": 1, "value": "1.5"}
    update_campaign(chair, campaign, silence="waits")
    change("pause", Action.RUN_PAUSED)
    change("grants", Action.GRANTS_SET, grants=3)
    late = {"name": "Eve", "email": "eve@uni.example", "wishes": [wish]}
    change("late-applicant", Action.STUDENT_ADDED_LATE, **late)
    change("value", Action.VALUE_CORRECTED, candidacy=dan.candidacies.get().pk, value="3")
    change("withdraw-topic", Action.TOPIC_WITHDRAWN, topic=launched["Comets"].pk)
    change("protocol", Action.PROTOCOL_SWITCHED, protocol="rolling")
    change("move-end", Action.END_MOVED, offers_end=now + timedelta(100))
    change("extend", Action.OFFER_EXTENDED, student=ana, deadline=now + timedelta(20))
    change("address", Action.ADDRESS_CORRECTED, student=ana, email="ana@uni.example")
    with time_machine.travel(now + timedelta(10)):
        change("silence", Action.OFFER_EXPIRED, student=ben)
    change("readmit", Action.STUDENT_READMITTED, student=ben)
    change("revoke", Action.OFFER_REVOKED, student=ana)
    change("close-early", Action.RUN_CLOSING)
    change("reopen", Action.RUN_REOPENED, offers_end=now + timedelta(120))
    api.post("run/changes/pause/", {"reason": "Again"})
    change("resume", Action.RUN_RESUMED)
    assert made == set(ENDPOINTS) - {
        *OF_THE_FUNDS,
        "student-groups",
    }  # tests/jury/changes has these
    assert runs.verdict(campaign).problem is None
