from datetime import timedelta

import pytest
from django.utils import timezone

from jury.imports import services as imports
from jury.imports import tasks
from jury.scoring.services import set_rules
from tests import factories, runs
from tests.api import Api, problems
from tests.support import mails_to


def test_only_an_organiser_creates_a_campaign(juror):
    refusal = Api(juror).post("campaigns/", {"name": "Mine", "grants": 1}, 403)
    assert problems(refusal) == [("permission-denied", None)]


def test_a_time_needs_its_offset_and_comes_back_in_utc(api):
    for bad in ("2031-06-30T12:00", "9999-12-31T23:59-12:00"):
        refusal = api.patch("settings/", {"offers_end": bad}, 400)
        assert problems(refusal) == [("invalid", "offers_end")]
    saved = api.patch("settings/", {"offers_end": "2031-06-30T12:00+02:00", "least_value": "10"})
    assert (saved["offers_end"], saved["least_value"]) == ("2031-06-30T10:00:00Z", "10")
    assert api.get("settings/") == saved


def test_the_launch_freezes_what_it_does_on_the_pages(api, campaign, named):
    runs.launch(campaign)
    assert problems(api.patch("settings/", {"grants": 5}, 409)) == [("launched", "grants")]
    assert problems(api.post("topics/", {"title": "Late"}, 409)) == [("launched", None)]
    assert api.patch("settings/", {"name": "Renamed"})["name"] == "Renamed"


def test_a_member_can_be_removed_but_not_the_last_chair(api, juror):
    chair_seat, juror_seat = api.list("members/")
    api.delete(f"members/{chair_seat['id']}/", 409)
    api.delete(f"members/{juror_seat['id']}/")
    assert api.list("members/") == [chair_seat]


@pytest.mark.parametrize(
    ("path", "fields", "edit"),
    [
        ("students/", {"name": "Ana", "reference": "7", "email": "a@uni.example"}, {"name": "A"}),
        ("students/", {"name": "Ana", "email": "a@uni.example"}, {"email": ""}),
        ("supervisors/", {"name": "Sam", "cap": 2, "email": "s@uni.example"}, {"name": "S"}),
        ("supervisors/", {"name": "Sam", "cap": 2}, {"cap": None}),
        ("topics/", {"title": "Algae", "description": "Green", "places": 3}, {"title": "A"}),
    ],
)
def test_an_edit_keeps_what_it_does_not_name(api, path, fields, edit):
    made = api.post(path, fields, 201)
    assert made | fields == made
    own = f"{path}{made['id']}/"
    assert api.patch(own, edit) == api.get(own) == made | edit
    api.delete(own)
    assert api.list(path) == []


@pytest.mark.parametrize(
    ("path", "fields", "expected"),
    [
        ("topics/", {"title": "A", "status": "approved"}, ("unknown", "status")),
        ("topics/", {"title": "A", "campaign_id": 1}, ("unknown", "campaign_id")),
        ("topics/", {"title": "A", "description": "x" * 10_001}, ("max-length", "description")),
        ("students/", {"email": "not an address"}, ("invalid", "email")),
        (
            "supervisors/",
            {"name": "S", "email": "s" * 250 + "@uni.example"},
            ("max-length", "email"),
        ),
        ("members/", {"email": "m@uni.example", "role": "supervisor"}, ("invalid-choice", "role")),
    ],
)
def test_a_bad_field_is_named(api, path, fields, expected):
    assert problems(api.post(path, fields, 400)) == [expected]


def test_a_topic_takes_a_supervisor_of_its_own_campaign_only(api, campaign):
    foreign = factories.make_supervisor(factories.make_campaign())
    refusal = api.post("topics/", {"title": "Algae", "supervisor": foreign.pk}, 400)
    assert problems(refusal) == [("not-found", "supervisor")]
    own = factories.make_supervisor(campaign, "Sam")
    topic = api.post("topics/", {"title": "Algae", "supervisor": own.pk}, 201)
    assert (topic["supervisor"], topic["supervisor_name"]) == (own.pk, "Sam")
    assert api.patch(f"topics/{topic['id']}/", {"supervisor": None})["supervisor_name"] is None


def test_a_supervisor_reworks_a_proposal_until_it_is_approved(api, campaign):
    supervisor = factories.make_supervisor(campaign)
    own = Api(supervisor.user, campaign.pk)
    path = f"topics/{own.post('topics/', {'title': 'Algae', 'places': 2}, 201)['id']}/"
    api.post(path + "decision/", {"approved": False, "reason": "Too vague"})
    assert "Too vague" in mails_to(supervisor.user)[-1].body
    own.patch(path, {"supervisor": None}, 403)
    reworked = own.patch(path, {"description": "Precise"})
    assert (reworked["status"], reworked["places"]) == ("proposed", 2)
    api.post(path + "decision/", {"approved": True})
    assert problems(own.delete(path, 409)) == [("approved", None)]


def test_a_ranking_has_ties_and_each_topic_once(api, named):
    algae, bees, comets = (named[title].pk for title in ("Algae", "Bees", "Comets"))
    path = f"students/{named['Ana'].pk}/ranking/"

    def lines(*pairs):
        return [{"topic": topic, "rank": rank} for topic, rank in pairs]

    refusal = api.put(path, {"ranking": lines((algae, 1), (algae, 2))}, 400)
    assert problems(refusal) == [("invalid", "ranking")]
    saved = api.put(path, {"ranking": lines((algae, 7), (comets, 2), (bees, 2))})
    assert saved["ranking"] == lines((bees, 1), (comets, 1), (algae, 2))
    pairs = api.list(f"candidacies/?student={named['Ana'].pk}")
    assert [pair["value"] for pair in pairs] == ["9", "7", None]


def test_a_student_sends_their_ranking_while_applications_are_open(api, campaign, named):
    own = Api(named["Dan"].user, campaign.pk)
    body = {"ranking": [{"topic": named["Bees"].pk, "rank": 1}]}
    assert problems(own.put("application/", body, 409)) == [("closed", None)]
    now = timezone.now()
    api.patch("settings/", {"applications_open": now, "applications_close": now + timedelta(1)})
    sent = own.put("application/", body)
    assert (sent["ranking"], bool(sent["applied_at"])) == (body["ranking"], True)
    assert own.put("application/", body) == own.get("application/") == sent
    assert len(mails_to(named["Dan"].user)) == 1


def test_a_value_is_exact_and_does_not_overwrite_one_unseen(api, named):
    path = f"candidacies/{named['Dan'].candidacies.get().pk}/value/"
    assert api.put(path, {"value": "0.1234", "seen": "2"})["value"] == "0.1234"
    assert problems(api.put(path, {"value": "3", "seen": "2"}, 409)) == [("stale", None)]
    for bad in ("-1", "0.12345", "10001", "NaN", "7,5"):
        assert problems(api.put(path, {"value": bad}, 400))[0][1] == "value"
    assert [api.put(path, {"value": value})["value"] for value in ("0", None)] == ["0", None]


def test_where_jurors_score_only_the_chair_overrides_and_says_why(api, campaign, juror, named):
    set_rules(factories.chair_of(campaign), campaign, scoring="criteria")
    path = f"candidacies/{named['Dan'].candidacies.get().pk}/value/"
    assert problems(api.put(path, {"value": "3"}, 409)) == [("criteria", None)]
    Api(juror, campaign.pk).put(path, {"value": "3", "reason": "Interview"}, 403)
    assert api.put(path, {"value": "3", "reason": "Interview"})["value"] == "3"


def test_an_import_shows_its_problems_by_row_and_column(api):
    upload = api.upload("student,topic,rank,value\nAna,Algae,1,9\nBen,Algae,1,high\n")
    (problem,) = upload["preview"]["problems"]
    assert (upload["status"], problem["row"], problem["column"]) == ("refused", 3, "D")
    refusal = api.post(f"imports/{upload['id']}/save/", {"version": upload["version"]}, 409)
    assert problems(refusal) == [("problems", None)]
    api.delete(f"imports/{upload['id']}/")
    api.get(f"imports/{upload['id']}/", 404)


def test_an_import_asks_its_question_and_saves_only_the_preview_that_was_read(api):
    upload = api.upload("student,Algae,Bees\nAna,1,2\nBen,2,1\n")
    path = f"imports/{upload['id']}/"
    assert [problem["option"] for problem in upload["preview"]["problems"]] == ["cells"]
    again = api.put(path + "options/", {"cells": "ranks"})
    students = {"kind": "students", "new": 2, "changed": 0, "unchanged": 0}
    assert students in again["preview"]["changes"]
    refusal = api.post(path + "save/", {"version": upload["version"]}, 409)
    assert problems(refusal) == [("stale", None)]
    for _twice in range(2):
        assert api.post(path + "save/", {"version": again["version"]})["status"] == "saved"
    assert api.get("candidacies/")["count"] == 4


def test_a_large_import_is_read_in_the_background(api, settings, monkeypatch):
    settings.TASK_RUNNER = "tests.support.run_never"
    monkeypatch.setattr(imports, "SMALL", 0)
    upload = api.upload("student,topic,rank,value\nAna,Algae,1,9\n")
    assert upload["status"] == "reading"
    tasks.process(upload["id"])
    assert api.get(f"imports/{upload['id']}/")["status"] == "ready"
