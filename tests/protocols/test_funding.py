"""Rules from the launch to the close."""

import json

import pytest
from django.urls import reverse

from grants import sheets
from jury.results.exports import matching_file
from protocols import engine, history
from students.funding import storing
from tests.api import Api, problems
from tests.factories import add_pairs
from tests.funding import make_fund, make_group, make_limit
from tests.runs import awaited, finish, fresh_run, launch, verdict
from tests.support import signed_in, text_of


@pytest.fixture
def named(campaign):
    return add_pairs(campaign, "Ada A 1 90\nBo B 1 85\nCy C 1 80\nDi D 1 65")


@pytest.fixture
def reserve(campaign, named):
    """An open fund of two, and one grant that only Di can have."""
    make_fund(campaign, "School", 2)
    west = make_group(campaign, "West", named["Di"])
    make_fund(campaign, "Sunset", 1, west)
    return west


def test_rules_that_nest_keep_the_optimum_and_the_close_fixes_who_pays(campaign, chair, named):
    make_fund(campaign, "School", 2)
    make_fund(campaign, "Region", 1, make_group(campaign, "Coast", named["D"]))
    make_limit(campaign, "Lab", 1, make_group(campaign, "Lab", named["A"], named["B"]))
    assert Api(chair, campaign.pk).post("run/")["protocol"] == "safe"
    run = finish(campaign)
    paid = {str(offer.student): str(offer.fund) for offer in run.offers.accepted()}
    assert paid == {"Ada": "School", "Cy": "School", "Di": "Region"}
    assert verdict(campaign).optimal

    assert "Di Award letter D Region" in text_of(
        signed_in(chair).get(reverse("results:home", args=[campaign.pk]))
    )
    rows = json.loads(matching_file(chair, campaign, "json"))["matching"]
    assert {row["student"]: row["fund"] for row in rows} == paid
    table = matching_file(chair, campaign, "csv")
    assert table.splitlines()[0].endswith(b",student_id,fund")
    assert len(sheets.read(table, "matching.csv").pairs) == 3


def test_limits_without_a_fund_count_the_pool(campaign, chair, named):
    make_limit(campaign, "Lab", 1, make_group(campaign, "Lab", named["A"], named["B"]))
    launch(campaign)
    finish(campaign)
    rows = Api(chair, campaign.pk).list("results/matching/")
    assert [(row["name"], row["fund"]) for row in rows] == [("Ada", None), ("Cy", None)]


def test_where_rules_cross_rolling_is_the_default_and_others_name_the_rule(
    campaign, chair, reserve
):
    api = Api(chair, campaign.pk)
    for protocol in ("safe", "sequential"):
        refusal = api.post("run/", {"protocol": protocol}, status=409)
        assert problems(refusal) == [("rules-cross", None)]
        assert "“Sunset” concerns some students" in refusal["errors"][0]["message"]
    assert problems(api.post("run/", {"protocol": "max"}, status=409)) == [("one-fund-only", None)]
    assert api.post("run/")["protocol"] == api.post("run/")["protocol"] == "rolling"
    assert awaited(campaign) == ["Ada", "Bo", "Di"]


def test_the_launch_page_offers_only_what_suits_and_says_why(campaign, chair, juror, reserve):
    url = reverse("dashboard:launch", args=[campaign.pk])
    page = text_of(signed_in(chair).get(url, {"protocol": "safe"}))
    assert "Launch with Rolling" in page
    assert "“Sunset” concerns some students" in page
    assert "Max-sum" not in page
    assert "Safe cannot be used" in text_of(signed_in(chair).post(url, {"protocol": "safe"}))
    page = text_of(signed_in(juror).get(url))
    assert "only the chair can see" in page
    assert "Sunset" not in page


def test_too_many_pairs_for_rules_that_cross_stop_the_launch(campaign, chair, reserve, monkeypatch):
    monkeypatch.setattr(engine, "MAX_CROSSING_PAIRS", 3)
    refusal = Api(chair, campaign.pk).post("run/", status=409)
    assert problems(refusal) == [("too-many-pairs", None)]
    assert "at most 3 student/topic pairs. There are 4." in refusal["errors"][0]["message"]


def test_the_site_takes_as_many_funds_as_the_engine():
    assert (storing.MAX_FUNDS, storing.MAX_RULES) == (engine.MAX_FUNDS, engine.MAX_RULES)


def test_the_run_holds_no_group_that_no_rule_names(campaign, named, reserve):
    make_group(campaign, "Disability", named["Ada"], named["Di"])
    launch(campaign, "rolling")
    rules = history.state_of(fresh_run(campaign)).rules
    assert rules.student_groups == {named["Di"].pk: (reserve.pk,)}


def test_a_juror_learns_no_payer_and_gets_no_record_until_the_group_is_visible(
    campaign, chair, juror, reserve
):
    launch(campaign, "rolling")
    finish(campaign)
    api, results = Api(juror, campaign.pk), reverse("results:home", args=[campaign.pk])

    def payers(api):
        return [row["fund"] for row in api.list("results/matching/")]

    assert payers(Api(chair, campaign.pk)) == ["School", "School", "Sunset"]
    assert payers(api) == [None, None, None]
    page = text_of(signed_in(juror).get(results))
    assert not any(word in page for word in ("School", "Sunset", "Record of the run"))
    api.get("run/record/", status=403)
    assert "Do not pass them on" in text_of(signed_in(chair).get(results))

    campaign.groups.update(visible=True)
    assert payers(api) == ["School", "School", "Sunset"]
    assert api.send("get", "run/record/").status_code == 200
