"""A competition with funds, in which nothing but the tokens is made outside the API."""

from grants.accounts.models import User
from protocols import engine
from tests.api import Api
from tests.factories import make_user
from tests.interviews import DAY

TOPICS = {"ana": "Algae", "ben": "Bees", "cleo": "Coral", "dan": "Dunes", "eve": "Eels"}
TOPICS |= {"fay": "Ferns"}
FILES = {"ana": "18", "ben": "17", "cleo": "14", "dan": "13", "eve": "9"}
INTERVIEWS = {"ana": "16", "ben": "15", "cleo": "14", "dan": "13"}


def test_two_stages_with_funds_through_the_api_alone(db):
    organiser = make_user(creates_campaigns=True)
    campaign_id = Api(organiser).post("campaigns/", {"name": "Contest", "grants": 2}, 201)["id"]
    chair = Api(organiser, campaign_id)

    def add(path, **fields):
        return chair.post(path, fields, 201)["id"]

    def as_person(name):
        return Api(User.objects.get(email=f"{name}@uni.example"), campaign_id)

    # The region pays only for the coast. Fay is ineligible.
    topics, ids = {}, {}
    for name, title in TOPICS.items():
        topics[title] = add("topics/", title=title)
        ids[name] = add("students/", name=name.title(), email=f"{name}@uni.example")
        ranking = [{"topic": topics[title], "rank": 1}]
        chair.put(f"students/{ids[name]}/ranking/", {"ranking": ranking})
    names = {pk: name for name, pk in ids.items()}
    coast = add("groups/", kind="topics", name="Coast")
    chair.post(f"groups/{coast}/members/", {"add": [topics["Coral"], topics["Dunes"]]})
    add("funds/", name="School", grants=1)
    add("funds/", name="Region", grants=1, topic_groups=[coast])
    chair.put(f"students/{ids['fay']}/eligibility/", {"eligible": False, "reason": "No degree"})

    seats = {n: add("members/", email=f"{n}@uni.example", role="juror") for n in ("jo", "kim")}
    jurors = {name: as_person(name) for name in seats}
    files, orals = add("stages/", name="Files", lets_through=4), add("stages/", name="Interview")
    record = add("criteria/", name="Record", about="student", stage=files)
    talk = add("criteria/", name="Talk", about="student", stage=orals)
    chair.patch("method/", {"blind_scoring": True})

    def score(criterion, marks):
        for juror in jurors.values():
            for item in juror.list("queue/"):
                points = marks[names[item["student"]]]
                juror.put(
                    "scores/",
                    {"criterion": criterion, "student": item["student"], "points": points},
                )
        assert all(row["done"] == row["due"] for row in chair.list("progress/"))

    # Each file has one reader, and Jo does not get Ana's.
    jurors["jo"].post("conflicts/", {"student": ids["ana"]}, 201)
    chair.post("assignments/share/", {"stage": files, "members": [*seats.values()], "each": 1})
    assert chair.list(f"assignments/?student={ids['ana']}")[0]["member"] == seats["kim"]
    score(record, FILES)
    jurors["kim"].put("comments/", {"student": ids["ana"], "stage": files, "text": "Strong"}, 204)
    summary = chair.get(f"stages/{files}/summary/")
    assert (summary["through"], summary["out"]) == (4, 1)
    assert summary["warnings"] == {"shortfalls": [], "deserted": ["Eels"]}
    chair.post(f"stages/{files}/close/")
    assert chair.post("notices/release/", {"appeal": "Write to us."}) == {"released": 2}
    assert "not shortlisted" in as_person("eve").list("notices/")[0]["reason"]

    # One panel interviews the four, who choose their times.
    panel = add("panels/", name="Both", members=[*seats.values()])
    chair.post("assignments/share/", {"stage": orals, "panels": [panel], "each": 1})
    day = {"first_day": str(DAY), "opens": "09:00", "closes": "11:00", "minutes": 30}
    chair.post(f"stages/{orals}/slots/", day | {"panel": panel, "room": "B12"}, 201)
    assert chair.post(f"stages/{orals}/interviews/invite/") == {"mailed": 4}
    students = {name: as_person(name) for name in INTERVIEWS}
    for student in students.values():
        [own] = student.list("interviews/")
        path = f"stages/{own['stage']}/interviews/{own['student']}/"
        student.put(path, {"slot": student.list(path + "slots/")[0]["id"]})
    assert [names[row["student"]] for row in jurors["kim"].list("timetable/")] == [*INTERVIEWS]
    score(talk, INTERVIEWS)
    chair.post(f"stages/{orals}/close/")
    ranking = [(names[row["student"]], row["mark"]) for row in chair.list("meeting/ranking/")]
    assert ranking == [("ana", "17"), ("ben", "16"), ("cleo", "14"), ("dan", "13")]

    def answer(name, said):
        [offer] = students[name].list("offers/?status=open")
        students[name].post(f"offers/{offer['id']}/answer/", {"answer": said})

    # Ben ranks above Cleo and Dan, but the region cannot pay for him.
    chair.post("run/", {"protocol": "safe"})
    for name, said in [("ana", "accept"), ("cleo", "withdraw"), ("dan", "accept")]:
        answer(name, said)
    assert chair.post("run/close/")["status"] == "closed"
    awards = [(row["name"], row["fund"]) for row in chair.list("results/matching/")]
    assert sorted(awards) == [("Ana", "School"), ("Dan", "Region")]
    assert engine.verify(chair.get("run/record/")).optimal
