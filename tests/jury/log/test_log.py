import csv
from datetime import UTC, datetime
from decimal import Decimal

import pytest
import time_machine
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from grants.campaigns.services import update_campaign
from jury.scoring.services.conflicts import declare_conflict
from jury.scoring.services.values import set_value
from protocols import answering, changes
from tests import runs
from tests.factories import add_pairs
from tests.support import signed_in, text_of


@pytest.fixture
def named(campaign):
    return add_pairs(campaign, runs.TABLE)


def read(user, campaign, **filters):
    page = signed_in(user).get(reverse("log:entries", args=[campaign.pk]), filters)
    return text_of(page).partition("Details")[2]


def exported(user, campaign, **filters):
    file = signed_in(user).get(reverse("log:export", args=[campaign.pk, "csv"]), filters)
    return list(csv.DictReader(file.content.decode("utf-8-sig").splitlines()))


def test_the_log_says_who_did_what_in_words(campaign, chair, juror, named):
    runs.launch(campaign)
    offer = runs.open_offer(named["Ana"])
    answering.answer(chair, offer, answering.Answer.ACCEPT, reason="By phone")
    runs.reply(named["Ben"], "decline")
    log = read(juror, campaign)
    assert "Chair Offer accepted Ana" in log
    assert "Recorded by the chair yes Status Awaiting an answer → Accepted By phone" in log
    assert "Ben Offer declined Ben Last rank still wanted 1" in log
    assert "Topics Algae, Bees" in log


def test_the_jury_filters_and_exports(campaign, chair, juror, named):
    runs.launch(campaign)
    changes.set_grants(chair, campaign, grants=3, reason="=1+1")
    assert [row["Student"] for row in exported(juror, campaign, about="cleo")] == ["Cleo"]
    (row,) = exported(juror, campaign, action="run.grants-set")
    assert (row["Before"], row["After"]) == ("number of grants: 2", "number of grants: 3")
    assert not row["Reason or note"].startswith("=")


def test_days_are_those_of_the_campaigns_zone(campaign, chair):
    with time_machine.travel(datetime(2027, 3, 1, 23, 30, tzinfo=UTC)):
        update_campaign(chair, campaign, time_zone="Europe/Paris")
    assert not exported(chair, campaign, until="2027-03-01")
    (row,) = exported(chair, campaign, since="2027-03-02", until="2027-03-02")
    assert row["When"] == "2027-03-02 00:30:00+01:00"


def test_a_hidden_value_changes_nothing_in_a_recused_jurors_log(campaign, chair, juror, named):
    declare_conflict(juror, named["Ana"])
    before = read(juror, campaign), exported(juror, campaign)
    set_value(chair, named["Ana"].candidacies.first(), Decimal("13.37"))
    assert (read(juror, campaign), exported(juror, campaign)) == before
    assert "9 → 13.37" in read(chair, campaign)
    set_value(chair, named["Dan"].candidacies.get(), Decimal(0))
    assert "Value 2 → 0" in read(juror, campaign)


def test_a_longer_log_takes_no_more_queries(campaign, chair, named):
    client, url = signed_in(chair), reverse("log:entries", args=[campaign.pk])

    def queries():
        with CaptureQueriesContext(connection) as made:
            client.get(url)
        return len(made)

    runs.launch(campaign)
    few = queries()
    for name in ("Ana", "Ben", "Cleo", "Dan"):
        runs.reply(named[name], "withdraw")
    assert queries() == few


def test_the_log_shows_both_addresses_of_a_correction(campaign, chair, named):
    runs.launch(campaign)
    old = named["Ana"].email
    changes.correct_address(chair, named["Ana"], email="right@uni.example", reason="A typo")
    assert f"Account {old} → right@uni.example" in read(chair, campaign)


def test_the_log_keeps_a_text_that_was_emptied(campaign, chair):
    for conditions in ("A degree", ""):
        update_campaign(chair, campaign, conditions=conditions)
    assert "conditions of an offer: “A degree” → “”" in read(chair, campaign)
