"""A conditional PATCH undoes nobody's edit."""

import pytest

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
