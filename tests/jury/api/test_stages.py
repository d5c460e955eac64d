from grants.campaigns.models import Campaign
from jury.results import tasks as result_tasks
from tests import runs
from tests.api import Api, problems
from tests.factories import make_juror, make_user


def test_files_then_interviews_through_the_api_alone(db):
    organiser = make_user("Chair", creates_campaigns=True)
    campaign = Api(organiser).post("campaigns/", {"name": "Contest", "grants": 1}, 201)
    api, ids = Api(organiser, campaign["id"]), {}
    for name in ("Ada", "Bo", "Cy", "Di"):
        topic = api.post("topics/", {"title": f"Topic of {name}"}, 201)["id"]
        ids[name] = api.post("students/", {"name": name, "email": f"{name}@uni.example"}, 201)["id"]
        api.put(f"students/{ids[name]}/ranking/", {"ranking": [{"topic": topic, "rank": 1}]})

    def stage(marks, **settings):
        made = api.post("stages/", {"weight": 1, **settings}, 201)["id"]
        fields = {"name": settings["name"], "about": "student", "weight": 1, "stage": made}
        return made, api.post("criteria/", fields, 201)["id"], marks

    files = stage(["5.0", "4.4", "4.0", "3.9"], name="Files", lets_through=3, pass_mark=None)
    interview = stage(["2.9", "3.2", "3.7"], name="Interview", lets_through=None, pass_mark="3")
    for made, criterion, marks in (files, interview):
        for student, points in zip(ids.values(), marks, strict=False):
            api.put("scores/", {"criterion": criterion, "student": student, "points": points})
        assert api.post(f"stages/{made}/close/")["closed_at"]

    values = [row["value"] for row in api.list("candidacies/")]
    assert values == ["3.95", "3.8", "3.85", None]
    assert [row["out"] for row in api.list("candidacies/")] == [True, False, False, True]
    api.post("run/", {"protocol": "safe"})
    assert [offer["student"] for offer in api.list("offers/")] == [ids["Cy"]]
    assert [(r["name"], r["position"]) for r in api.list("results/reserve/")] == [("Bo", 1)]
    runs.finish(Campaign.objects.get())
    result_tasks.sweep()
    reasons = {row["student"]: row["reason"] for row in api.list("results/unfunded/")}
    assert (reasons[ids["Ada"]], reasons[ids["Di"]]) == ("below-pass-mark", "not-shortlisted")
    assert api.post("notices/release/", {"appeal": "Write to us."}) == {"released": 2}


def test_scores_and_lists_by_the_conventions(campaign, chair):
    api, juror = Api(chair, campaign.pk), Api(make_juror(campaign), campaign.pk)
    student = campaign.students.create(name="Ana")
    topic = student.candidacies.create(topic=campaign.topics.create(title="Optics"), rank=1).topic
    fit = api.post("criteria/", {"name": "Fit", "about": "pair"}, 201)["id"]
    stage = api.post("stages/", {"name": "Files"}, 201)["id"]
    assert api.patch(f"criteria/{fit}/", {"weight": 2})["stage"] == stage
    juror.post("stages/", {"name": "Mine"}, 403)
    assert problems(api.post("stages/", {"name": "Oral", "weight": -1}, 400)) == [
        ("min-value", "weight")
    ]
    assert problems(api.post(f"stages/{stage}/close/", status=409)) == [("unmarked", None)]

    score = {"criterion": fit, "student": student.pk, "points": "4.4"}
    assert problems(juror.put("scores/", score, 409)) == [("subject", None)]
    score["topic"] = topic.pk
    assert problems(juror.put("scores/", score | {"points": "21"}, 409)) == [("range", None)]
    assert problems(juror.put("scores/", score | {"abstain": True}, 400)) == [("invalid", "points")]
    juror.put("scores/", score)
    assert (juror.list("scores/"), api.list("scores/")) == ([score | {"abstain": False}], [])

    api.put(f"stages/{stage}/students/{student.pk}/", {"through": False, "reason": "Absent"}, 204)
    [row] = api.list(f"stages/{stage}/students/")
    assert (row["mark"], row["result"], row["settled"]) == ("4.4", "removed", False)
    api.post(f"stages/{stage}/close/")
    assert problems(juror.put("scores/", score, 409)) == [("stage-closed", None)]
