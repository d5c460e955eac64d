"""A campaign in merit order, from the launch page to the verdict."""

from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils import timezone

from jury.dashboard.forecast.selectors import compare
from jury.dashboard.models import Forecast
from jury.dashboard.services import ask_for_forecast
from jury.results import tasks
from protocols import answering, changes
from protocols.in_advance.services import give
from tests import runs
from tests.api import Api
from tests.factories import add_pairs
from tests.funding import make_fund, make_group, make_limit
from tests.support import mails_to, signed_in, text_of

# The best total moves Ada to Moss so that Bo can have Tides, for 170. Merit order gives 160.
TABLE = """
    Ada Tides 1 90
    Ada Moss  2 90
    Bo  Tides 1 80
    Cy  Tides 1 70
    Cy  Moss  2 70
    Cy  Frost 3 70
    Di  Frost 1 60
"""


@pytest.fixture
def named(campaign):
    return add_pairs(campaign, TABLE)


@pytest.fixture
def run(campaign, named):
    return runs.launch(campaign, "merit")


def read(user, campaign, name, *args):
    return text_of(signed_in(user).get(reverse(name, args=[campaign.pk, *args])))


def awards(campaign):
    return {str(o.student): str(o.awarded) for o in runs.fresh_run(campaign).offers.accepted()}


def result(campaign, chair):
    tasks.sweep()
    return Api(chair, campaign.pk).get("results/")


def test_the_launch_asks_one_question_and_shows_both_answers(campaign, chair, named):
    response = signed_in(chair).get(reverse("dashboard:launch", args=[campaign.pk]))
    plain, _, advanced = text_of(response).partition("Advanced: other protocols")
    assert "The best total for the jury (Safe)" in plain
    assert "The best candidate chooses first (Merit)" in plain
    assert "Total value 170 160" in plain
    assert "Get their first choice 1 of 2 funded 1 of 2 funded" in plain
    assert "Funded only this way Bo Cy" in plain
    for name in ("Rolling", "Sequential", "Max-sum", "Max One offer"):
        assert name in advanced
        assert name not in plain
    assert b"<details open" not in response.content


def test_the_comparison_counts_answers_in_advance_and_is_hidden_from_the_recused(
    campaign, chair, juror, named
):
    give(named["Ada"].user, named["Ada"], cut=1, accept=False)
    page = read(chair, campaign, "dashboard:launch")
    assert "Total value 160 160" in page
    assert "Both fund the same students" in page
    campaign.conflicts.create(juror=juror, student=named["Ada"])
    assert "Total value" not in read(juror, campaign, "dashboard:launch")


def test_where_rules_cross_the_best_total_is_rolling_and_merit_has_no_guarantee(
    campaign, chair, named
):
    make_limit(campaign, "Abroad", 1, make_group(campaign, "Far", named["Ada"], named["Cy"]))
    assert "The best total for the jury (Rolling)" in read(chair, campaign, "dashboard:launch")
    assert Api(chair, campaign.pk).post("run/", {"protocol": "merit"})["guarantee"] == "none"
    runs.finish(campaign)
    assert awards(campaign) == {"Ada": "Tides", "Di": "Frost"}
    assert "rules cross" in result(campaign, chair)["verdict"]["text"]


def test_an_offer_is_of_one_topic_and_those_preferred(campaign, chair, named, run):
    offer = runs.open_offer(named["Cy"])
    assert offer.topics == [named["Tides"].pk, named["Moss"].pk]
    page = read(named["Cy"].user, campaign, "answers:offer", offer.pk)
    for text in (page, mails_to(named["Cy"].user)[-1].body):
        assert "You get the best of these, in your own order" in text
        assert "The jury chooses" not in text
    why = read(chair, campaign, "dashboard:offer", offer.pk)
    assert "In merit order, Cy would get “Moss”, on which their value is 70." in why
    what_if = read(chair, campaign, "dashboard:what-if", offer.pk)
    assert "If Cy withdraws Di would get a new offer" in what_if


def test_a_lower_total_is_no_failure(campaign, chair, named, run):
    runs.finish(campaign)
    assert awards(campaign) == {"Ada": "Tides", "Cy": "Moss"}
    found = result(campaign, chair)
    assert (found["guarantee"], found["verdict"]["kind"]) == ("merit", "merit")
    page = signed_in(chair).get(reverse("results:home", args=[campaign.pk]))
    assert "Checked: this matching is in merit order." in text_of(page)
    assert b"notice warning" not in page.content
    assert "Bo No place is left" in read(chair, campaign, "results:why")


def test_one_who_accepted_moves_up_when_a_stronger_candidate_leaves(campaign, chair, named, run):
    runs.reply(named["Cy"])
    runs.reply(named["Ada"], "withdraw")
    runs.reply(named["Bo"], "withdraw")
    runs.finish(campaign)
    assert awards(campaign) == {"Cy": "Tides", "Di": "Frost"}


def test_an_early_close_is_the_merit_matching_of_those_who_accepted(campaign, chair, named, run):
    changes.close_early(chair, campaign, reason="No time")
    runs.reply(named["Cy"])
    runs.reply(named["Ada"], "withdraw")
    assert awards(campaign) == {"Cy": "Tides"}
    found = result(campaign, chair)
    assert found["guarantee"] == "none"
    assert "closed early" in found["verdict"]["text"]


def test_a_reopened_run_keeps_its_topics_and_offers_the_next(campaign, chair, named, run):
    runs.finish(campaign)
    answering.withdraw(named["Ada"].user, named["Ada"])
    changes.reopen(chair, campaign, offers_end=timezone.now() + timedelta(40), reason="A grant")
    runs.finish(campaign)
    assert awards(campaign) == {"Bo": "Tides", "Cy": "Moss"}
    assert result(campaign, chair)["verdict"]["kind"] == "merit"


def test_a_corrected_value_breaks_no_promise(campaign, chair, named, run):
    pair = named["Bo"].candidacies.get()
    changes.correct_value(chair, pair, value=Decimal(99), reason="A typing mistake")
    assert "Merit order, as far as the promises" in read(chair, campaign, "dashboard:home")
    runs.finish(campaign)
    assert awards(campaign) == {"Ada": "Tides", "Cy": "Moss"}
    assert "as far as it could" in read_results(campaign, chair)


def read_results(campaign, chair):
    tasks.sweep()
    return read(chair, campaign, "results:home")


def test_the_run_cannot_switch(campaign, chair, run):
    assert "Switch protocol" not in read(chair, campaign, "changes:menu")
    with pytest.raises(ValidationError, match="cannot switch"):
        changes.switch_protocol(chair, campaign, protocol="safe", reason="Hurry")


def test_funds_pay_in_merit_order(campaign, chair, named):
    make_fund(campaign, "School", 1)
    make_fund(campaign, "North", 1, make_group(campaign, "Cold", named["Frost"]))
    runs.launch(campaign, "merit")
    paid = {str(o.student): str(o.fund) for o in runs.finish(campaign).offers.accepted()}
    assert awards(campaign) == {"Ada": "Tides", "Cy": "Frost"}
    assert paid == {"Ada": "School", "Cy": "North"}
    assert result(campaign, chair)["verdict"]["kind"] == "merit"


def test_answers_in_advance_settle_it_at_once(campaign, named):
    for name, cut in [("Ada", 2), ("Cy", 3)]:
        give(named[name].user, named[name], cut=cut, accept=True)
    assert runs.launch(campaign, "merit").status == "settled"
    runs.finish(campaign)
    assert awards(campaign) == {"Ada": "Tides", "Cy": "Moss"}
    assert runs.verdict(campaign).merit_order


def test_the_forecast_plays_it(campaign, chair, named, monkeypatch):
    monkeypatch.setattr("jury.dashboard.tasks.RUNS", 2)
    end_by = timezone.localdate() + timedelta(30)
    ask_for_forecast(chair, campaign, leave=0, raise_bar=0, wave_days=5, end_by=end_by)
    values = {s.protocol: s.value for s in compare(Forecast.objects.get()).summaries}
    assert (values["safe"], values["merit"]) == (100, Decimal("94.1"))
