"""Where things stand, as each person's own page tells it."""

from collections import defaultdict

from grants.campaigns.services import update_campaign
from tests import factories, runs
from tests.api import Api, problems
from tests.funding import make_group
from tests.jury.api import world
from tests.jury.stages.contest import FILES, Contest


def test_a_supervisor_reads_a_refusal_and_then_who_is_funded(api, campaign):
    named, ids = world.build(campaign, launched=False)
    sam, algae = Api(named["Sam"].user, campaign.pk), f"topics/{ids['topic_id']}/outcome/"
    kelp = f"topics/{sam.post('topics/', {'title': 'Kelp'}, 201)['id']}/"
    api.post(kelp + "decision/", {"approved": False, "reason": "Too wide"})
    assert sam.get(kelp + "outcome/") == {"reason": "Too wide", "funded": None}
    runs.launch(campaign)
    runs.accept_all(campaign)
    assert sam.get(algae) == {"reason": "", "funded": None}
    runs.finish(campaign)
    assert [student["name"] for student in sam.get(algae)["funded"]] == ["Ana"]


def test_the_alerts_name_an_offer_that_bounced(api, campaign, named):
    assert problems(api.get("run/alerts/", 409)) == [("not-launched", None)]
    runs.launch(campaign)
    assert api.get("run/alerts/")["undelivered"] == []
    offer = runs.open_offer(named["Ana"])
    api.post(f"offers/{offer.pk}/bounce/", {"email": named["Ana"].email}, 204)
    assert api.get("run/alerts/")["undelivered"] == [offer.pk]


def positions(student):
    return Api(student.user, student.campaign_id).list("application/positions/")


def test_a_student_reads_their_position_only_if_the_chair_allows_it(campaign, chair):
    named = factories.add_pairs(campaign, "Ana A 1 9\nBen B 1 8\nCleo C 1 7\nDan D 1 6")
    assert positions(named["Dan"]) == []
    runs.launch(campaign, "merit")
    assert positions(named["Dan"]) == []
    update_campaign(chair, campaign, shows_positions=True)
    assert positions(named["Dan"]) == [{"position": 2, "fund": None, "exact": True}]
    assert positions(named["Ana"]) == []


def test_until_the_release_nothing_tells_a_student_that_they_are_out(campaign, chair):
    contest = Contest(campaign)
    student, files = contest["Di"], contest["Files"]
    api = Api(student.user, campaign.pk)
    ids = defaultdict(int, campaign_id=campaign.pk, student_id=student.pk, stage_id=files.pk)

    def read():
        paths = [path for _name, method, path in world.operations() if method == "get"]
        return {path: api.client.get(path.format_map(ids)).text for path in paths}

    before = read()
    contest.close("Files", FILES)
    assert contest.results("Files")["Di"] != "through"
    assert read() == before
    api_of_chair = Api(chair, campaign.pk)
    api_of_chair.put(f"students/{student.pk}/eligibility/", {"eligible": False, "reason": "Late"})
    assert read() == before
    api_of_chair.post("notices/release/", {"appeal": "Write to us."})
    assert read() != before


def test_a_student_reads_their_own_groups(campaign, named):
    make_group(campaign, "West", named["Ana"])
    ana, ben = (Api(named[name].user, campaign.pk) for name in ("Ana", "Ben"))
    assert ana.get("application/dossier/")["groups"] == [{"name": "West", "visible": False}]
    assert ben.get("application/dossier/")["groups"] == []
