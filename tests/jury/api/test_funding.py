import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests import factories, runs
from tests.api import Api, problems
from tests.funding import make_fund, make_group, make_limit


def test_the_chair_states_groups_funds_and_limits(api, named):
    coast = api.post("groups/", {"kind": "topics", "name": "Coast"}, 201)
    west = api.post("groups/", {"kind": "students", "name": "West"}, 201)
    assert west["visible"] is False
    members, ana = f"groups/{west['id']}/members/", named["Ana"].pk
    assert api.post(members, {"add": [ana, named["Ben"].pk]}) == {"added": 2, "removed": 0}
    assert api.post(members, {"add": [ana], "remove": [named["Ben"].pk]})["removed"] == 1
    assert api.list(members) == [{"id": ana, "name": "Ana"}]

    school = api.post("funds/", {"name": "School", "grants": 6}, 201)
    assert api.patch("settings/", {"grants": 5})["grants"] == api.list("funds/")[0]["grants"] == 5
    region = api.post("funds/", {"name": "Region", "grants": 2, "topic_groups": [coast["id"]]}, 201)
    assert region["text"] == "Region pays for 2 grants, on Coast topics"
    assert api.get("settings/")["grants"] == 7
    edited = api.patch(f"funds/{region['id']}/", {"student_groups": [west["id"]]})
    assert (edited["topic_groups"], edited["student_groups"]) == ([coast["id"]], [west["id"]])
    assert edited == api.get(f"funds/{region['id']}/")

    limit = api.post("limits/", {"name": "Few", "grants": 0, "funds": [school["id"]]}, 201)
    assert api.list("limits/") == [limit]
    assert problems(api.delete(f"funds/{school['id']}/", 409)) == [("in-use", None)]
    assert problems(api.delete(f"groups/{coast['id']}/", 409)) == [("in-use", None)]
    assert api.patch(f"limits/{limit['id']}/", {"funds": []})["funds"] == []
    for path in (f"limits/{limit['id']}/", f"funds/{region['id']}/", f"groups/{coast['id']}/"):
        api.delete(path)
        api.get(path, 404)
    assert api.get("settings/")["grants"] == 5


@pytest.mark.parametrize(
    ("path", "body", "status", "field"),
    [
        ("funds/", {"name": "New", "grants": 0}, 409, "grants"),
        ("funds/", {"name": "New", "grants": 1.5}, 400, "grants"),
        ("limits/", {"name": "New", "grants": -1}, 400, "grants"),
        ("limits/", {"name": "school", "grants": 1}, 409, "name"),
        ("funds/", {"name": "A; B", "grants": 1}, 409, "name"),
        ("funds/", {"name": "New", "grants": 50_000}, 409, "grants"),
        ("funds/", {"name": "New", "grants": 1, "funds": []}, 400, "funds"),
        ("groups/", {"name": "New", "kind": "labs"}, 400, "kind"),
    ],
)
def test_a_bad_rule_is_refused_by_field(api, campaign, path, body, status, field):
    make_fund(campaign, "School", 2)
    assert [problem[1] for problem in problems(api.post(path, body, status))] == [field]
    assert (campaign.funds.count(), campaign.limits.count()) == (1, 0)


def test_ids_must_be_of_this_campaign_and_of_the_right_kind(api, campaign, named):
    other = factories.make_campaign()
    west, stranger = (
        make_group(campaign, "West", named["Ana"]),
        factories.make_student(other, "Zoe"),
    )
    for path, body in [
        ("funds/", {"name": "New", "grants": 1, "topic_groups": [west.pk]}),
        ("limits/", {"name": "New", "grants": 1, "funds": [make_fund(other, "Theirs", 1).pk]}),
        (f"groups/{west.pk}/members/", {"add": [stranger.pk]}),
    ]:
        assert [code for code, _field in problems(api.post(path, body, 400))] == ["not-found"]


def test_to_a_juror_a_hidden_group_and_its_rules_do_not_exist(api, campaign, juror, named):
    west = make_group(campaign, "West", named["Ana"])
    make_fund(campaign, "School", 1)
    access = make_fund(campaign, "Access", 1, west)
    limit = make_limit(campaign, "Few", 1, funds=[access])
    jurors = Api(juror, campaign.pk)
    paths = [f"funds/{access.pk}/", f"limits/{limit.pk}/", f"groups/{west.pk}/members/"]
    assert [fund["name"] for fund in jurors.list("funds/")] == ["School"]
    assert jurors.list("limits/") == jurors.list("groups/") == []
    for path in paths:
        jurors.get(path, 404)
    api.patch(f"groups/{west.pk}/", {"visible": True})
    assert [jurors.get(path) for path in paths] == [api.get(path) for path in paths]


def test_after_the_launch_only_names_change(api, campaign, named):
    fund, west = make_fund(campaign, "School", 2), make_group(campaign, "West", named["Ana"])
    runs.launch(campaign)
    assert api.patch(f"funds/{fund.pk}/", {"name": "Faculty"})["name"] == "Faculty"
    assert problems(api.patch(f"funds/{fund.pk}/", {"grants": 3}, 409)) == [("launched", None)]
    api.post(f"groups/{west.pk}/members/", {"remove": [named["Ana"].pk]}, 409)


def test_lists_take_a_flat_number_of_queries(api, campaign, named):
    def queries(number):
        group = make_group(campaign, f"G{number}", named["Ana"])
        make_limit(campaign, f"L{number}", 1, group, funds=[make_fund(campaign, f"F{number}", 1)])
        with CaptureQueriesContext(connection) as made:
            assert {len(api.list(path)) for path in ("funds/", "limits/", "groups/")} == {number}
        return len(made)

    queries(1)
    assert queries(2) == queries(3)
