"""The jury's work through the API, with what recusal and blind scoring hide."""

import re
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from jury.scoring.services import declare_conflict, review, set_eligibility
from protocols.in_advance.services import give
from tests import factories
from tests.api import Api, problems
from tests.funding import make_group
from tests.interviews import make_panel, offer
from tests.jury.scoring.panel import Panel
from tests.jury.stages.contest import FILES, Contest
from tests.support import mails_to


@pytest.fixture
def panel(campaign):
    return Panel(campaign)


@pytest.fixture
def jurors(campaign, juror):
    return Api(juror, campaign.pk)


def seat(user):
    return user.memberships.get().pk


def column(rows, name):
    return [row[name] for row in rows]


def test_the_method(api, jurors, campaign):
    changed = {"scoring": "criteria", "top_score": 5, "blind_scoring": True}
    assert api.patch("method/", changed) == jurors.get("method/")
    assert jurors.get("method/").items() >= changed.items()
    assert api.patch("method/", {"scores_due": "2031-05-03"})["top_score"] == 5
    campaign.stages.create(name="Files")
    assert problems(api.patch("method/", {"scoring": "direct"}, 409)) == [("stages", "scoring")]


def test_the_tie_break_order(api, jurors, panel):
    ana, ben, cleo = (panel[name].pk for name in ("Ana", "Ben", "Cleo"))
    api.put("tie-break/", {"tie_break": "entry"}, 204)
    api.put(f"tie-break/{cleo}/", {"place": 1}, 204)
    assert column(jurors.list("tie-break/"), "student") == [cleo, ana, ben]
    assert jurors.list("tie-break/?page_size=2&page=2") == [{"student": ben, "place": 3}]
    assert problems(api.put(f"tie-break/{ana}/", {"place": 4}, 409)) == [("range", "place")]


def test_an_override_is_explained_and_cleared(api, panel, chair):
    panel.score(chair, "Record Ana 10\nMerit Optics 16\nFit Ana Optics 13")
    pair = f"candidacies/{panel.pair('Ana', 'Optics').pk}/"
    assert api.put(pair + "value/", {"value": "15", "reason": "A prize"})["overridden"]
    told = api.get(pair + "explanation/")
    assert (told["value"], told["mean"]) == ("15", "12")
    assert column(told["workings"][0]["parts"], "mark") == ["10", "16", "13"]
    api.post("overrides/clear/", {"reason": "By the scores"}, 204)
    assert api.get(pair + "explanation/")["value"] == "12"


def test_eligibility(api, panel):
    ruling, pair = {"eligible": False, "reason": "No degree"}, panel.pair("Ben", "Quarks").pk
    for path in (f"students/{panel['Ana'].pk}/eligibility/", f"candidacies/{pair}/eligibility/"):
        assert problems(api.put(path, {"eligible": False}, 400)) == [("required", "reason")]
        assert api.put(path, ruling) == api.get(path) == {"eligible": False}
    assert column(api.list("candidacies/"), "ineligible") == [True, True, False, True, False]


def test_conflicts(api, jurors, panel, chair, juror):
    ana, optics = {"student": panel["Ana"].pk}, {"topic": panel["Optics"].pk}
    own = jurors.post("conflicts/", ana, 201)
    assert own == jurors.post("conflicts/", ana, 201)
    assert own["juror"] == {"member": seat(juror), "name": str(juror)}
    jurors.post("conflicts/", ana | {"member": seat(chair)}, 403)
    for body in ({}, ana | optics):
        jurors.post("conflicts/", body, 400)
    api.post("conflicts/", optics, 201)
    assert (jurors.list("conflicts/"), len(api.list("conflicts/"))) == ([own], 2)
    api.delete(f"conflicts/{own['id']}/")
    assert jurors.list("conflicts/") == []
    assert api.post("conflicts/", ana | {"member": seat(juror)}, 201)["juror"] == own["juror"]


def test_a_recusal_hides_scores_and_comments_and_voids_ones_own(api, jurors, panel, chair, juror):
    panel.score_all(chair, 10)
    panel.score_all(juror, 18)
    for who in (api, jurors):
        for name in ("Ana", "Cleo"):
            who.put("comments/", {"student": panel[name].pk, "text": f"On {name}"}, 204)
    assert len(jurors.list("comments/")) == 4
    assert column(api.list("scores/disagreements/"), "gap") == ["8"] * 11
    assert column(jurors.list("meeting/jurors/"), "verdict") == ["harsh", "generous"]

    declare_conflict(juror, panel["Ana"])
    ana = panel["Ana"].pk
    assert column(jurors.list("comments/"), "text") == ["On Cleo"] * 2
    assert ana not in column(
        jurors.list("scores/all/") + jurors.list("meeting/ranking/"), "student"
    )
    jurors.get(f"candidacies/{panel.pair('Ana', 'Optics').pk}/explanation/", 403)
    jurors.put("comments/", {"student": ana, "text": "Again"}, 403)
    counted = {(s["points"], s["counted"]) for s in api.list(f"scores/all/?student={ana}")}
    assert counted == {("10", True), ("18", False)}
    assert [c["juror"]["member"] for c in api.list(f"comments/?student={ana}")] == [seat(chair)]


def test_blind_scoring_veils_the_others_until_one_has_scored(api, jurors, campaign, chair, juror):
    contest = Contest(campaign)
    api.patch("method/", {"blind_scoring": True})
    contest.score(chair, FILES)
    files, ada = contest["Files"], contest["Ada"]
    review(chair, ada, files, {}, comment="The chair's")
    mine = {"student": ada.pk, "text": "Mine"}
    assert problems(jurors.put("comments/", mine, 400)) == [("required", "stage")]
    jurors.put("comments/", mine | {"stage": files.pk}, 204)
    ranking = f"meeting/ranking/?stage={files.pk}"
    explanation = f"candidacies/{contest.pair('Ada', 'T1').pk}/explanation/"
    assert jurors.list("scores/all/") == jurors.list(ranking) == []
    assert column(jurors.list("comments/"), "text") == ["Mine"]
    assert jurors.get(explanation)["workings"][0]["veiled"]

    contest.score(juror, "Record Ada 4")
    assert column(jurors.list("scores/all/"), "points") == ["5", "4"]
    assert column(jurors.list("comments/"), "text") == ["The chair's", "Mine"]
    [row] = jurors.list(ranking)
    assert (row["rank"], row["student"], row["mark"], row["spread"]) == (1, ada.pk, "4.5", "1")
    assert row["parts"] == [{"criterion": contest["Record"].pk, "stage": None, "mark": "4.5"}]


def test_a_supervisor_gives_and_reads_only_their_own_opinions(jurors, panel, campaign):
    sam, tom = factories.make_user("Sam"), factories.make_user("Tom")
    panel.supervise(sam, "Optics")
    panel.supervise(tom, "Proofs")
    sams, toms = Api(sam, campaign.pk), Api(tom, campaign.pk)
    opinion = {"student": panel["Ana"].pk, "topic": panel["Optics"].pk, "verdict": "reserved"}
    sams.put("opinions/", opinion)
    given = sams.put("opinions/", opinion | {"verdict": "favourable", "comment": "Keen"})
    assert sams.list("opinions/") == jurors.list("opinions/") == [given]
    assert toms.list("opinions/") == []
    toms.put("opinions/", opinion, 404)
    sams.put("opinions/", opinion | {"student": panel["Ben"].pk}, 404)
    panel.pair("Ana", "Optics").delete()
    assert sams.list("opinions/") == []


def test_panels_assignments_and_progress(api, jurors, campaign, chair, juror):
    contest = Contest(campaign)
    stage, ada = {"stage": contest["Files"].pk}, contest["Ada"].pk
    both = [seat(chair), seat(juror)]
    made = api.post("panels/", {"name": "A", "members": both + both}, 201)
    assert api.patch(f"panels/{made['id']}/", {"name": "B"}) == made | {"name": "B"}
    mixed = stage | {"members": both, "panels": [made["id"]], "each": 1}
    api.post("assignments/share/", mixed, 400)
    assert api.post("assignments/share/", mixed | {"panels": []}) == {"short": 0}
    assert sorted(column(api.list("assignments/"), "member")) == sorted(both * 2)
    assert column(api.list("progress/"), "due") == [2, 2]
    [own] = jurors.list("progress/")
    assert own["students"] == column(jurors.list("queue/"), "student")
    assert api.post("progress/remind/") == {"reminded": 1}
    assert "2 applications to score" in mails_to(juror)[-1].body
    assert problems(api.post("progress/remind/", status=409)) == [("too-soon", None)]

    api.put("assignments/", stage | {"student": ada, "panels": [made["id"]]}, 204)
    assert column(api.list(f"assignments/?student={ada}"), "panel") == [made["id"]]
    declare_conflict(juror, contest["Ada"])
    recused = api.put("assignments/", stage | {"student": ada, "members": [seat(juror)]}, 409)
    assert problems(recused) == [("recused", None)]
    api.put("assignments/", stage | {"student": ada}, 204)
    assert api.list("progress/uncovered/") == [stage | {"student": ada}]
    api.post("assignments/clear/", stage, 204)
    api.delete(f"panels/{made['id']}/")
    assert api.list("assignments/") == api.list("panels/") == []


def test_a_student_reads_their_notice_only_once_it_is_released(api, campaign):
    contest = Contest(campaign)
    contest.close("Files", FILES)
    ada, di = contest["Ada"], contest["Di"]
    api.put(f"students/{ada.pk}/eligibility/", {"eligible": False, "reason": "No degree"})
    drafts, files = api.list("notices/drafts/"), str(contest["Files"].pk)
    assert column(drafts, "cause") == ["ineligible", files]
    assert "No degree" in drafts[0]["reason"]
    api.put(f"notices/drafts/{di.pk}/", {"reason": "Others came first."}, 204)
    hers = Api(di.user, campaign.pk)
    assert hers.list("notices/") == []

    release = {"appeal": "Write to us.", "causes": [files]}
    assert problems(api.post("notices/release/", release | {"causes": ["x"]}, 400)) == [
        ("not-found", "causes")
    ]
    assert api.post("notices/release/", release) == {"released": 1}
    assert column(hers.list("notices/"), "reason") == ["Others came first."]
    assert Api(ada.user, campaign.pk).list("notices/") == []
    assert column(api.list("notices/drafts/"), "student") == [ada.pk]


def test_doubles_are_merged_or_said_to_differ(api):
    def add(name, email):
        return api.post("students/", {"name": name, "email": email}, 201)["id"]

    kept, other = add("Ana Silva", ""), add("Ana Silva", "ana@uni.example")
    namesakes = {"students": [add("Li Wei", "li@uni.example"), add("Li Wei", "wei@uni.example")]}
    assert problems(api.post(f"students/{kept}/merge/", {"other": kept}, 409)) == [("same", None)]
    assert api.post(f"students/{kept}/merge/", {"other": other})["email"] == "ana@uni.example"
    assert api.list("students/doubles/") == [namesakes]
    said = [api.post("students/doubles/differ/", namesakes)["recorded"] for _ in range(2)]
    assert (said, api.list("students/doubles/")) == ([True, False], [])


def queries_of_each_list(size):
    campaign = factories.make_campaign()
    table = "\n".join(f"S{n} T{n} 1 -\nOut{n} T{n} 1 -" for n in range(2 * size))
    contest, chair = Contest(campaign, table), factories.chair_of(campaign)
    stage, api = contest["Files"], Api(chair, campaign.pk)
    slots = offer(stage, 1, 1 + 2 * size)
    for n in range(2 * size):
        juror, student, out = factories.make_juror(campaign), contest[f"S{n}"], contest[f"Out{n}"]
        contest.score(chair, f"Record S{n} 1")
        review(juror, student, stage, {contest.box("Record", f"S{n}"): Decimal(20)}, comment="Good")
        declare_conflict(juror, out)
        give(student.user, student)
        campaign.students.create(name=student.name)
        make_panel(campaign, f"P{n}", juror)
        student.opinions.create(topic=contest[f"T{n}"], verdict="reserved")
        stage.interviews.create(student=student, slot=slots[n])
        set_eligibility(chair, out, eligible=False, reason="No degree")
        if n == size - 1:
            api.post("notices/release/", {"appeal": "Write to us."})
    api.post("assignments/share/", {"stage": stage.pk, "members": [seat(chair)], "each": 1})
    lists = "tie-break comments conflicts opinions panels assignments queue progress scores/all"
    lists += " scores/disagreements meeting/ranking meeting/jurors notices notices/drafts timetable"
    lists += " scores standing-answers students/doubles"
    of_the_stage = [f"stages/{stage.pk}/{name}" for name in ("slots", "interviews", "students")]
    group, counts = make_group(campaign, "All", *campaign.students.all()), {}
    for path in [*lists.split(), *of_the_stage, f"groups/{group.pk}/members"]:
        query = f"?stage={stage.pk}" if path.startswith("meeting") else ""
        with CaptureQueriesContext(connection) as queries:
            assert len(api.list(f"{path}/{query}")) >= size, path
        counts[re.sub(r"\d", "", path)] = len(queries)
    return counts


def test_a_list_makes_as_many_queries_at_any_size(db):
    assert queries_of_each_list(1) == queries_of_each_list(3)
