"""A conditional PATCH undoes nobody's edit."""

from functools import partial

import pytest

from jury.api import endpoints
from jury.api.schema import document
from tests.api import Api, problems
from tests.jury.api import world
from tests.support import at_once


def patch(api, url, body, etag):
    return api.client.patch(url, body, "application/json", headers={"If-Match": etag})


def test_every_patch_can_be_made_conditional(api, campaign):
    _named, ids = world.build(campaign, launched=False)
    paths = [path for _name, method, path in world.operations() if method == "patch"]
    assert len(paths) >= 9
    for path in paths:
        url = path.format(**ids)
        etag = api.client.get(url)["ETag"]
        assert patch(api, url, {}, '"another"').status_code == 412, path
        saved = patch(api, url, {}, etag)
        assert saved.status_code == 200, (path, saved.content)
        assert saved["ETag"] == api.client.get(url)["ETag"], path
        assert "If-Match" in str(document()["paths"][path]["patch"]["parameters"])


def test_an_edit_made_meanwhile_is_kept(api, named):
    path = f"topics/{named['Algae'].pk}/"
    url = api.root + path
    read = api.client.get(url)["ETag"]
    api.patch(path, {"title": "Kelp"})
    refused = patch(api, url, {"title": "Moss"}, read)
    assert (refused.status_code, problems(refused.json())) == (412, [("precondition-failed", None)])
    assert api.get(path)["title"] == "Kelp"


@pytest.mark.parametrize(
    ("condition", "status"), [("*", 200), ("W/{}", 200), ('"old", {}', 200), ("", 412), ("x", 412)]
)
def test_the_forms_of_a_condition(api, condition, status):
    url = api.root + "settings/"
    condition = condition.format(api.client.get(url)["ETag"])
    assert patch(api, url, {"name": "New"}, condition).status_code == status


def test_of_two_edits_at_once_one_is_refused(api, campaign, chair):
    url, other = api.root + "settings/", Api(chair, campaign.pk)
    etag = api.client.get(url)["ETag"]
    statuses = at_once(
        lambda: patch(api, url, {"name": "One"}, etag).status_code,
        lambda: patch(other, url, {"name": "Two"}, etag).status_code,
    )
    assert sorted(statuses) == [200, 412]


def test_a_plain_patch_keeps_what_changed_while_it_waited(api, campaign, monkeypatch):
    _named, ids = world.build(campaign, launched=False)
    lock, meanwhile = endpoints.locked, []

    def late(campaign):
        meanwhile.pop()()
        return lock(campaign)

    monkeypatch.setattr(endpoints, "locked", late)
    for path, rows, field in [
        ("topics/{topic_id}/", campaign.topics, "title"),
        ("supervisors/{supervisor_id}/", campaign.supervisors, "name"),
        ("students/{student_id}/", campaign.students, "name"),
        ("requirements/{requirement_id}/", campaign.requirements, "name"),
        ("questions/{question_id}/", campaign.questions, "text"),
        ("groups/{group_id}/", campaign.groups, "name"),
        ("funds/{fund_id}/", campaign.funds, "name"),
        ("limits/{limit_id}/", campaign.limits, "name"),
        ("criteria/{criterion_id}/", campaign.criteria, "name"),
        ("panels/{panel_id}/", campaign.panels, "name"),
        ("stages/{stage_id}/", campaign.stages, "name"),
    ]:
        url = path.format(**ids)
        meanwhile.append(partial(rows.filter(pk=url.split("/")[1]).update, **{field: url}))
        assert api.patch(url, {})[field] == api.get(url)[field] == url


def test_a_score_replaces_only_the_one_that_was_seen(api, named):
    fit = api.post("criteria/", {"name": "Record", "about": "student"}, 201)["id"]
    score = {"criterion": fit, "student": named["Ana"].pk}
    first = score | {"points": "4", "seen": {"points": None}}
    assert api.put("scores/", first) == api.put("scores/", first)
    assert problems(api.put("scores/", first | {"points": "5"}, 409)) == [("stale", None)]
    assert api.list("scores/")[0]["points"] == "4"
    api.put("scores/", score | {"points": None, "abstain": True, "seen": {"points": "4.0"}})
    api.put("scores/", first, 409)
    api.put("scores/", first | {"seen": {"points": None, "abstain": True}})
    assert api.list("scores/") == [score | {"topic": None, "points": "4", "abstain": False}]
