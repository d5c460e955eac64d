"""What all routes share: errors and paging."""

import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from jury.preparation import services
from jury.results import tasks
from tests import factories, runs
from tests.api import Api, problems

JSON = "application/json"


@pytest.mark.parametrize(
    ("method", "path", "body", "media", "status", "code"),
    [
        ("GET", "nowhere/", "", JSON, 404, "no-route"),
        ("POST", "topics", "{}", JSON, 404, "no-route"),
        ("GET", f"topics/{10**30}/", "", JSON, 404, "not-found"),
        ("GET", "topics/?page=2", "", JSON, 404, "not-found"),
        ("GET", "topics/?q=%00", "", JSON, 400, "null-characters-not-allowed"),
        ("GET", "topics/?" + "q=1&" * 10_001, "", JSON, 400, "parse-error"),
        ("GET", f"offers/?student={10**30}", "", JSON, 400, "max-value"),
        ("GET", "run/", "", JSON, 409, "not-launched"),
        ("DELETE", "topics/", "", JSON, 405, "method-not-allowed"),
        ("OPTIONS", "topics/", "", JSON, 405, "method-not-allowed"),
        ("POST", "topics/", "title=x", "text/plain", 415, "unsupported-media-type"),
        ("POST", "imports/", "{}", JSON, 415, "unsupported-media-type"),
        ("POST", "imports/", "junk", "multipart/form-data", 400, "parse-error"),
        ("POST", "topics/", '{"title": ', JSON, 400, "parse-error"),
        ("POST", "topics/", b"\xff\xfe", JSON, 400, "parse-error"),
        ("POST", "topics/", "[" * 100_000, JSON, 400, "parse-error"),
        ("POST", "topics/", '{"places": NaN}', JSON, 400, "parse-error"),
        ("POST", "topics/", '{"title": "x", "places": 1e999}', JSON, 400, "invalid"),
        ("POST", "topics/", "[]", JSON, 400, "invalid"),
        ("POST", "topics/", "null", JSON, 400, "null"),
        ("POST", "topics/", '{"\\ud800": 1}', JSON, 400, "unknown"),
        ("POST", "topics/", " " * 3_000_000, JSON, 413, "too-large"),
    ],
    ids=lambda given: str(given)[:20],
)
def test_every_error_has_the_one_shape(api, method, path, body, media, status, code):
    response = api.client.generic(method, api.root + path, body, media, HTTP_ACCEPT="text/html")
    assert (response.status_code, problems(response.json())[0][0]) == (status, code)


def test_an_unknown_route_asks_for_no_sign_in_and_no_csrf_token():
    response = Client(enforce_csrf_checks=True).post("/api/v2/campaigns/")
    assert (response.status_code, problems(response.json())) == (404, [("no-route", None)])


def test_a_failure_of_ours_is_logged_and_tells_the_caller_nothing(api, monkeypatch, caplog):
    monkeypatch.setattr(services, "save_topic", lambda *args, **fields: {}["secret"])
    body = api.post("topics/", {"title": "Algae"}, 500)
    assert problems(body) == [("server-error", None)]
    assert "secret" not in str(body)
    assert "KeyError: 'secret'" in caplog.text


def test_an_error_names_a_field_within_a_list(api, named):
    ranking = [{"topic": named["Algae"].pk, "rank": 1}, {"topic": named["Bees"].pk, "rank": 0}]
    body = api.put(f"students/{named['Ana'].pk}/ranking/", {"ranking": ranking}, 400)
    assert problems(body) == [("min-value", "ranking.1.rank")]


def test_messages_are_in_the_owners_language(api, chair):
    chair.language = "fr"
    chair.save()
    (error,) = api.post("topics/", {}, 400)["errors"]
    assert (error["code"], error["message"]) == ("required", "Ce champ est obligatoire.")


def test_following_next_gives_every_row_once(api, campaign):
    made = campaign.topics.bulk_create(
        campaign.topics.model(campaign=campaign, title=f"Topic {n}") for n in range(520)
    )
    assert len(api.list("topics/")) == 100
    first = api.get("topics/?page_size=9999")
    second = api.client.get(first["next"]).json()
    assert (first["count"], len(first["results"]), second["next"]) == (520, 500, None)
    assert [row["id"] for row in first["results"] + second["results"]] == [t.pk for t in made]


def queries_of_each_list(size, scoring):
    campaign = factories.make_campaign(grants=size)
    lines = (f"S{n} T{n % size} 1 {n + 1}\nS{n} Common 2 0" for n in range(2 * size))
    common = factories.add_pairs(campaign, "\n".join(lines))["Common"]
    for topic in campaign.topics.all():
        topic.supervisor = factories.make_supervisor(campaign, topic.title)
        topic.save()
        factories.make_juror(campaign)
        factories.make_campaign(factories.chair_of(campaign))
    campaign.criteria.create(name="Fit", about="pair")
    campaign.scoring = scoring
    campaign.save()
    runs.launch(campaign)
    tasks.explain(runs.finish(campaign).pk)

    api, counts = Api(factories.chair_of(campaign), campaign.pk), {}
    lists = ["members", "supervisors", "topics", "students", "candidacies", "offers"]
    lists += ["topics/{}/applicants", "results/matching", "results/unfunded", "/api/v1/campaigns"]
    lists += ["results/reserve"]
    for path in lists:
        url = path if path.startswith("/") else api.root + path.format(common.pk)
        with CaptureQueriesContext(connection) as queries:
            assert len(api.client.get(f"{url}/").json()["results"]) >= size
        counts[path] = len(queries)
    return counts


@pytest.mark.parametrize("scoring", ["direct", "criteria"])
def test_a_list_makes_as_many_queries_at_any_size(db, scoring):
    assert queries_of_each_list(2, scoring) == queries_of_each_list(6, scoring)
