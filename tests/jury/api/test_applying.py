"""The call, a student's application, and the staff's reading of it."""

from datetime import timedelta

import pytest
from django.utils import timezone

from grants.campaigns.models import Campaign
from jury.scoring.services import declare_conflict
from students.referees.letters import send_letter
from students.referees.models import Referee
from tests import factories
from tests.api import Api, problems
from tests.students.applying import PDF, open_call, upload

TUTOR = {"name": "Tess Tutor", "email": "tess@uni.example"}


@pytest.fixture
def topics(campaign):
    return open_call(campaign, "Algae", "Bees")


@pytest.fixture
def ana(campaign, topics):
    """She has come from the public call, and ranked both topics."""
    user = factories.make_user()
    started = Api(user).post(f"calls/{campaign.pk}/enrol/", {"name": "Ana"})
    assert (started["state"], started["missing"]) == ("draft", ["Your ranked topics"])
    api = Api(user, campaign.pk)
    api.id = started["student"]
    api.put("application/", {"ranking": [{"topic": t.pk, "rank": 1} for t in topics]})
    return api


def attach(api, status=200, content=PDF, **where):
    return api.send_file("application/documents/", upload(content=content), status, **where)


def answer(api, question, value, status=200):
    given = {"answers": [{"question": question["id"], "value": value}]}
    return api.post("application/answers/", given, status)


def in_days(days):
    return (timezone.now() + timedelta(days)).isoformat()


def close_the_call(campaign):
    Campaign.objects.filter(pk=campaign.pk).update(applications_close=timezone.now())


def test_a_student_gives_all_that_the_call_asks_for_and_the_jury_reads_it(api, ana):
    cv = api.post("requirements/", {"name": "CV"}, 201)
    level = api.post("questions/", {"text": "Level", "kind": "choice", "choices": ["A", "B"]}, 201)
    assert api.patch("reference-terms/", {"count": 1})["count"] == 1
    asked = ana.get("application/dossier/")
    assert (asked["state"], len(asked["missing"])) == ("incomplete", 3)
    assert asked["answers"][0]["question"]["choices"] == ["A", "B"]
    assert [row["id"] for row in api.list("students/?show=incomplete")] == [ana.id]

    attach(ana, requirement=cv["id"])
    answer(ana, level, "B")
    named = ana.post("application/referees/", TUTOR)
    assert (named["state"], named["missing"]) == ("awaiting", [])
    send_letter(Referee.objects.get(), file=upload(content=PDF + b"% praise"))

    read = api.get(f"students/{ana.id}/dossier/")
    assert (read["state"], read["answers"][0]["value"]) == ("received", "B")
    assert api.list("students/?show=incomplete") == []
    assert api.pdf(f"documents/{read['documents'][0]['document']['id']}/") == PDF
    letter = f"references/{read['references']['referees'][0]['id']}/"
    assert api.pdf(letter).endswith(b"praise")
    ana.get(letter, 403)

    assert ana.put("application/name/", {"name": "Ana  Lee"})["name"] == "Ana Lee"
    ana.delete("application/")
    gone = api.get(f"students/{ana.id}/dossier/")
    assert (gone["state"], gone["documents"][0]["document"]) == ("withdrawn", None)


def test_the_call_is_edited_within_what_students_have_answered(api, ana):
    cv = api.post("requirements/", {"name": "CV"}, 201)
    level = api.post("questions/", {"text": "Level", "kind": "choice", "choices": ["A", "B"]}, 201)
    answer(ana, level, "B")
    path = f"questions/{level['id']}/"
    assert api.patch(path, {"required": False})["choices"] == ["A", "B"]
    assert problems(api.patch(path, {"choices": ["A", "C"]}, 409)) == [("refused", "choices")]
    assert problems(api.patch(path, {"choices": ["A" * 10_001]}, 400))[0][1] == "choices"
    assert api.patch(f"requirements/{cv['id']}/", {"guidance": "Two pages"})["name"] == "CV"
    api.delete(path)
    api.delete(f"requirements/{cv['id']}/")
    assert api.list("questions/") == api.list("requirements/") == []


def test_what_is_refused_names_its_cause_and_saves_nothing(api, ana, topics, campaign):
    letter = api.post("requirements/", {"name": "Letter", "per_topic": True}, 201)["id"]
    born = api.post("questions/", {"text": "Born", "kind": "date"}, 201)
    assert problems(attach(ana, 400, requirement=letter)) == [("invalid", "topic")]
    assert problems(attach(ana, 400, topic=topics[0].pk)) == [("invalid", "topic")]
    assert problems(attach(ana, 409, b"Dear jury")) == [("not-pdf", "file")]
    assert problems(answer(ana, born, "1/2/01", 409)) == [("invalid", f"question-{born['id']}")]
    assert problems(api.get("students/?show=incomplet", 400)) == [("invalid-choice", "show")]
    close_the_call(campaign)
    assert problems(attach(ana, 409)) == [("closed", None)]
    after = ana.get("application/dossier/")
    assert [slot["document"] for slot in after["documents"]] == [None, None]
    assert (after["other_documents"], after["answers"][0]["value"]) == ([], "")
    assert not after["editable"]


def test_a_private_campaign_cannot_be_joined(campaign):
    open_call(campaign, is_public=False)
    Api(factories.make_user()).post(f"calls/{campaign.pk}/enrol/", {"name": "Eve"}, 404)


def test_only_its_owner_removes_a_document_or_replaces_a_referee(api, ana, campaign):
    api.patch("reference-terms/", {"count": 1})
    document = f"application/documents/{attach(ana)['other_documents'][0]['id']}/"
    (tess,) = ana.post("application/referees/", TUTOR)["references"]["referees"]
    path, other = f"application/referees/{tess['id']}/", {"name": "Max", "email": "m@uni.example"}
    ben = Api(factories.make_student(campaign, "Ben").user, campaign.pk)
    ben.delete(document, 404)
    ben.get(document.removeprefix("application/"), 404)
    ben.post(path + "replace/", other, 404)

    ana.delete(document)
    assert problems(ana.post(path + "remind/", status=409)) == [("too-soon", None)]
    now = ana.post(path + "replace/", other)
    assert [referee["name"] for referee in now["references"]["referees"]] == ["Max"]
    assert now["other_documents"] == []


def test_an_answer_that_leads_to_a_hidden_group_is_for_the_chair(api, ana, campaign):
    group = api.post("groups/", {"kind": "students", "name": "Abroad"}, 201)["id"]
    abroad = api.post("questions/", {"text": "From abroad?", "kind": "yes-no"}, 201)
    path = f"questions/{abroad['id']}/placements/"
    wrong = {"placements": [{"answer": "Yes", "group": group}]}
    assert problems(api.put(path, wrong, 400)) == [("invalid", "placements")]
    right = {"placements": [{"answer": "yes", "group": group}]}
    assert api.put(path, right) == api.get(path) == right
    assert answer(ana, abroad, "yes")["answers"][0]["question"]["hidden"]
    assert [member["id"] for member in api.list(f"groups/{group}/members/")] == [ana.id]
    dossier = f"students/{ana.id}/dossier/"
    assert api.get(dossier)["answers"][0]["value"] == "yes"
    assert Api(factories.make_juror(campaign), campaign.pk).get(dossier)["answers"] == []


def test_a_recused_juror_reads_no_reference(api, ana, campaign):
    api.patch("reference-terms/", {"count": 1})
    ana.post("application/referees/", TUTOR)
    referee, juror = Referee.objects.get(), factories.make_juror(campaign)
    send_letter(referee, file=upload())
    theirs = Api(juror, campaign.pk)
    assert theirs.pdf(f"references/{referee.pk}/") == PDF
    declare_conflict(juror, referee.student)
    theirs.get(f"references/{referee.pk}/", 404)
    assert theirs.get(f"students/{ana.id}/dossier/")["references"] is None


def test_a_supervisor_reads_nothing_about_another_topic(api, ana, campaign, topics):
    algae, bees = topics
    algae.supervisor = factories.make_supervisor(campaign, "Sam")
    algae.save()
    letter = api.post("requirements/", {"name": "Letter", "per_topic": True}, 201)["id"]
    attach(ana, requirement=letter, topic=algae.pk)
    own, other = attach(ana, requirement=letter, topic=bees.pk)["documents"]
    sam = Api(algae.supervisor.user, campaign.pk)
    assert sam.get(f"topics/{algae.pk}/applicants/{ana.id}/dossier/")["documents"] == [own]
    sam.get(f"topics/{bees.pk}/applicants/{ana.id}/dossier/", 404)
    assert sam.pdf(f"documents/{own['document']['id']}/") == PDF
    sam.get(f"documents/{other['document']['id']}/", 404)


def test_after_the_close_the_chair_asks_for_a_document_or_allows_more_time(api, ana, campaign):
    cv = api.post("requirements/", {"name": "CV"}, 201)["id"]
    attach(ana, requirement=cv)
    close_the_call(campaign)
    path, recall = f"students/{ana.id}/recalls/{cv}/", {"reason": "Blurred", "until": in_days(2)}
    assert api.put(path, recall)["state"] == "incomplete"
    api.delete(path)
    attach(ana, 409, requirement=cv)
    api.put(path, recall)
    assert ana.get("application/dossier/")["documents"][0]["recall"]["reason"] == "Blurred"
    assert attach(ana, requirement=cv)["state"] == "received"

    for until, status in ((in_days(3), 200), (None, 409)):
        api.put(f"students/{ana.id}/more-time/", {"until": until, "reason": "In hospital"})
        ana.put("application/name/", {"name": "Ana Lee"}, status)
