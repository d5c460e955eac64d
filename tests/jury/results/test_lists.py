"""The main list and the reserve list: for the jury, in files, in the API, and for a student."""

import json
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from grants.campaigns.services import update_campaign
from tests import runs
from tests.api import Api, problems
from tests.factories import add_pairs
from tests.funding import make_fund, make_group, make_limit
from tests.support import signed_in, text_of

TABLE = """
    Bo  Tides 1 85
    Ada Moss  1 90
    Di  Frost 1 65
    Cy  Tides 1 80
    Cy  Reefs 2 80
    Eve Dunes 1 65
    Low Dunes 1 10
"""


@pytest.fixture
def named(campaign):
    campaign.least_value = Decimal(50)
    campaign.save()
    return add_pairs(campaign, TABLE)


def page(user, campaign, name="results:lists", **query):
    return text_of(signed_in(user).get(reverse(name, args=[campaign.pk]), query))


def reserve(user, campaign):
    rows = Api(user, campaign.pk).list("results/reserve/")
    return [(row["fund"], row["position"], row["name"]) for row in rows]


def test_the_lists_follow_the_run(campaign, chair, named):
    assert problems(Api(chair, campaign.pk).get("results/reserve/", 409))[0][0] == "not-launched"
    runs.launch(campaign, "merit")
    runs.reply(named["Ada"])
    text = page(chair, campaign)
    assert "1 Ada Accepted 2 Bo Awaiting an answer" in text
    assert "The order is exact" in text
    assert reserve(chair, campaign) == [(None, 1, "Cy"), (None, 2, "Di"), (None, 3, "Eve")]
    runs.reply(named["Bo"], "withdraw")
    assert "1 Ada Accepted 2 Cy Awaiting" in page(chair, campaign)
    assert reserve(chair, campaign) == [(None, 1, "Di"), (None, 2, "Eve")]
    assert "2 Eve" in (found := page(chair, campaign, q="eve"))
    assert "Di" not in found.split()


def test_a_student_stands_by_the_best_pair_that_they_still_want(campaign, chair):
    named = add_pairs(campaign, "A X 1 9\nB X 1 1\nB Y 2 8\nC Z 1 7\nD X 1 5\nD Y 2 4")
    runs.launch(campaign, "merit")
    assert "on a given topic the order may differ" in page(chair, campaign)
    runs.reply(named["B"], "decline", cut=1)
    assert reserve(chair, campaign) == [(None, 1, "D"), (None, 2, "B")]


def test_the_order_is_indicative_under_safe(campaign, chair, named):
    runs.launch(campaign)
    assert "The order is indicative. The jury seeks the best result" in page(chair, campaign)
    assert not Api(chair, campaign.pk).list("results/reserve/")[0]["exact"]


def test_each_fund_has_its_own_reserve(campaign, chair, juror, named):
    make_fund(campaign, "School", 1)
    make_fund(campaign, "Coast", 1, make_group(campaign, "Sea", named["Tides"], named["Reefs"]))
    runs.launch(campaign, "merit")
    school = [("School", 1, "Cy"), ("School", 2, "Di"), ("School", 3, "Eve")]
    assert reserve(juror, campaign) == [*school, ("Coast", 1, "Cy")]
    assert "Reserve list: Coast The order is exact" in page(chair, campaign)


@pytest.mark.parametrize("rule", ["fund", "limit"])
def test_only_the_chairs_lists_tell_of_a_hidden_group(campaign, chair, juror, named, rule):
    hidden = make_group(campaign, "Secret", named["Di"], named["Eve"])
    if rule == "fund":
        make_fund(campaign, "School", 1, make_group(campaign, "Land", named["Moss"]))
        make_fund(campaign, "Access", 1, hidden)
        for_chair, for_others = [("Access", 1, "Eve")], ["Bo", "Cy", "Eve"]
    else:
        make_limit(campaign, "Access", 0, hidden)
        for_chair, for_others = [(None, 1, "Cy")], ["Cy", "Di", "Eve"]
    update_campaign(chair, campaign, shows_positions=True)
    runs.launch(campaign, "merit")
    assert reserve(chair, campaign) == for_chair
    assert reserve(juror, campaign) == [(None, i, name) for i, name in enumerate(for_others, 1)]
    for text in (page(juror, campaign), page(named["Eve"].user, campaign, "answers:status")):
        assert "Access" not in text
        assert "The order is indicative" in text
    assert "You are number 3 ." in text


def test_a_recused_juror_sees_no_order(campaign, juror, named):
    campaign.conflicts.create(juror=juror, student=named["Cy"])
    runs.launch(campaign, "merit")
    assert "Cy" not in page(juror, campaign)
    assert "You are recused" in page(juror, campaign)
    Api(juror, campaign.pk).get("results/reserve/", 403)


def test_the_reserve_as_a_file(campaign, chair, named):
    runs.launch(campaign, "merit")

    def file(extension):
        url = reverse("results:reserve-file", args=[campaign.pk, extension])
        return signed_in(chair).get(url)

    lines = file("csv").getvalue().decode("utf-8-sig").splitlines()
    assert lines[:2] == ["position,student,email,student_id,fund", f"1,Cy,{named['Cy'].email},,"]
    document = json.loads(file("json").getvalue())
    assert [row["student"] for row in document["reserve"]] == ["Cy", "Di", "Eve"]
    assert file("xlsx").getvalue().startswith(b"PK")
    assert file("exe").status_code == 404
    runs.finish(campaign)
    matching = signed_in(chair).get(reverse("results:export", args=[campaign.pk, "json"]))
    assert matching.json()["reserve"] == document["reserve"]


def test_a_student_sees_their_position_only_if_the_chair_allows_it(campaign, chair, named):
    def read(name):
        return page(named[name].user, campaign, "answers:status")

    runs.launch(campaign, "merit")
    assert "reserve list" not in read("Di")
    update_campaign(chair, campaign, shows_positions=True)
    assert "You are number 2 ." in read("Di")
    assert "not a promise" in read("Di")
    assert "Cy" not in read("Di")
    assert "You are not on the reserve list" in read("Low")
    assert "reserve list" not in read("Ada")
    runs.reply(named["Bo"], "withdraw")
    assert "reserve list" not in read("Bo")
    runs.finish(campaign)
    assert "You are number 1 ." in read("Di")


def test_the_page_takes_a_flat_number_of_queries(campaign, chair, named):
    add_pairs(campaign, "\n".join(f"S{i} Dunes 1 60" for i in range(30)))
    runs.launch(campaign, "merit")
    page(chair, campaign)
    counts = []
    for search in ("Eve", "S"):
        with CaptureQueriesContext(connection) as queries:
            page(chair, campaign, q=search)
        counts.append(len(queries))
    assert counts[0] == counts[1]
