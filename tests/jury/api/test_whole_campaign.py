from grants.accounts.models import User
from protocols import engine
from tests.api import Api, problems
from tests.factories import make_user
from tests.support import mails_to

PAIRS = """student,email,topic,rank,value
Ana,ana@uni.example,Algae,1,9
Ana,ana@uni.example,Bees,2,7
Ben,ben@uni.example,Algae,1,6
Ben,ben@uni.example,Bees,2,8
Cleo,cleo@uni.example,Comets,1,5.25
"""


def test_a_whole_campaign_through_the_api_alone(db):
    organiser = make_user(creates_campaigns=True)
    settings = {"name": "Grants", "grants": 2, "chair_approves": True}
    campaign_id = Api(organiser).post("campaigns/", settings, 201)["id"]
    chair = Api(organiser, campaign_id)

    def as_person(name):
        return Api(User.objects.get(email=f"{name}@uni.example"), campaign_id)

    def approve():
        drafts = [offer["id"] for offer in chair.list("offers/?status=draft")]
        return chair.post("run/approve/", {"offers": drafts})

    # The jury prepares, from a file and by hand, and a supervisor proposes a topic.
    chair.post("members/", {"email": "juror@uni.example", "role": "juror"}, 201)
    juror = as_person("juror")
    upload = juror.upload(PAIRS)
    assert juror.list("students/") == []
    saved = juror.post(f"imports/{upload['id']}/save/", {"version": upload["version"]})
    assert saved["status"] == "saved"
    chair.post("supervisors/", {"name": "Sam", "email": "sam@uni.example", "cap": 1}, 201)
    dunes = as_person("sam").post("topics/", {"title": "Dunes"}, 201)["id"]
    refusal = chair.post("run/", {"protocol": "safe"}, 409)
    assert problems(refusal) == [("proposals", None)]
    chair.post(f"topics/{dunes}/decision/", {"approved": True})
    dan = juror.post("students/", {"name": "Dan", "email": "dan@uni.example"}, 201)["id"]
    juror.put(f"students/{dan}/ranking/", {"ranking": [{"topic": dunes, "rank": 1}]})
    (pair,) = juror.list(f"candidacies/?student={dan}")
    juror.put(f"candidacies/{pair['id']}/value/", {"value": "2.5"})

    # Ana accepts. Ben tells the chair that he is leaving, and so Cleo is next.
    assert chair.post("run/", {"protocol": "safe"})["drafts"] == 2
    assert approve()["open"] == 2
    ana, ben, cleo = map(as_person, ["ana", "ben", "cleo"])
    ana.post(f"offers/{ana.list('offers/')[0]['id']}/answer/", {"answer": "accept"})
    by_phone = {"answer": "withdraw", "reason": "By phone"}
    assert chair.post(f"offers/{ben.list('offers/')[0]['id']}/answer/", by_phone)["by_chair"]
    approve()
    cleo.post(f"offers/{cleo.list('offers/')[0]['id']}/answer/", {"answer": "accept"})

    # A third grant goes to Dan.
    chair.post("run/changes/grants/", {"grants": 3, "reason": "A donation"})
    approve()
    (offer,) = as_person("dan").list("offers/")
    as_person("dan").post(f"offers/{offer['id']}/answer/", {"answer": "accept"})

    run = chair.get("run/")
    assert (run["status"], run["deciding"]) == ("settled", False)
    assert chair.post("run/close/", {"seen_steps": run["steps"]})["status"] == "closed"

    result = juror.get("results/")
    assert (result["final"], result["value"], result["unused"]) == (True, "16.75", 0)
    assert [(row["email"], row["title"]) for row in juror.list("results/matching/")] == [
        ("ana@uni.example", "Algae"),
        ("cleo@uni.example", "Comets"),
        ("dan@uni.example", "Dunes"),
    ]
    assert juror.list("results/matching/")[0]["reference"] == "Ana"
    assert result["verdict"]["kind"] == "optimal"
    assert [row["reason"] for row in juror.list("results/unfunded/")] == ["withdrew"]
    assert engine.verify(chair.get("run/record/")).optimal
    outcome = as_person("dan").get(f"students/{dan}/outcome/")
    assert (outcome["closed"], outcome["offer"]["awarded"]) == (True, dunes)
    assert "Dunes" in mails_to(User.objects.get(email="dan@uni.example"))[-1].body
