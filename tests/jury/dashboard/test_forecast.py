from datetime import timedelta

import pytest
from django.core import mail
from django.db import connection
from django.utils import timezone

from grants.campaigns.services import update_campaign
from jury.dashboard import tasks
from jury.dashboard.forecast import trials
from jury.dashboard.forecast.selectors import compare
from jury.dashboard.models import Forecast
from jury.dashboard.services import ask_for_forecast
from protocols import changes, engine
from students.models import Candidacy
from tests import runs
from tests.factories import add_pairs, chair_of
from tests.jury.dashboard.pages import read, url
from tests.support import signed_in, text_of


@pytest.fixture(autouse=True)
def _few_runs(monkeypatch):
    monkeypatch.setattr(tasks, "RUNS", 10)


@pytest.fixture
def no_worker(settings):
    settings.TASK_RUNNER = "tests.support.run_never"


def assumptions(**changed):
    end_by = timezone.localdate() + timedelta(days=5)
    return {"leave": 0, "raise_bar": 0, "wave_days": 5, "end_by": end_by, **changed}


def ask(campaign, **changed):
    ask_for_forecast(chair_of(campaign), campaign, **assumptions(**changed))
    return Forecast.objects.get()


def test_the_page_compares_the_five_protocols(campaign, chair, juror):
    # Max gives Algae to Ana, and so leaves Ben out: 9 where 16 was possible.
    add_pairs(campaign, "Ana Algae 1 9\nAna Bees 2 8\nBen Algae 1 8")
    signed_in(chair).post(url(campaign, "forecast"), assumptions())
    page = read(juror, campaign, "forecast")
    assert "Rolling 100% 100% 2 1 5 100%" in page
    assert "Safe 100% 100% 2 2 10 0%" in page  # Ben must wait: Ana might want only Algae
    assert "Max 56.2% 56.2% 1 1 5 100%" in page
    assert "Means over 10 simulated runs" in page
    assert not mail.outbox
    assert not campaign.entries.exists()


def test_the_same_assumptions_give_the_same_varied_runs(campaign, named):
    first = ask(campaign, leave=50, raise_bar=50).prospects
    assert len(set(first[0]["values"])) > 1
    assert ask(campaign, leave=50, raise_bar=50).prospects == first


def test_in_a_run_it_starts_from_the_promises_made(campaign, named, run):
    runs.reply(named["Ana"])
    comparison = compare(ask(campaign, leave=100))
    assert [summary.filled.mean for summary in comparison.summaries] == [1, 1, 1]
    assert comparison.out_of_reach == ["max-sum", "max", "merit"]


def test_it_says_when_the_campaign_has_changed(campaign, chair, named):
    def is_stale():
        return "has changed since" in read(chair, campaign, "forecast")

    for change in (
        lambda: update_campaign(chair, campaign, grants=3),
        lambda: runs.launch(campaign),
        lambda: runs.reply(named["Ana"]),
    ):
        ask(campaign)
        assert not is_stale()
        change()
        assert is_stale()


@pytest.mark.parametrize(
    ("wrong", "said"),
    [
        ({"leave": 101}, "less than or equal to 100"),
        ({"wave_days": 0}, "greater than or equal to 1"),
        ({"end_by": "2001-01-01"}, "a date that has not passed"),
    ],
)
def test_senseless_assumptions_are_refused(campaign, chair, named, wrong, said):
    assert said in text_of(signed_in(chair).post(url(campaign, "forecast"), assumptions(**wrong)))
    assert not Forecast.objects.exists()


def test_it_needs_the_chair_and_every_value(campaign, chair, juror, named):
    assert signed_in(juror).post(url(campaign, "forecast"), assumptions()).status_code == 403
    Candidacy.objects.filter(student=named["Dan"]).update(value=None)
    response = signed_in(chair).post(url(campaign, "forecast"), assumptions())
    assert "needs a value for every pair" in text_of(response)
    assert not Forecast.objects.exists()


def test_it_works_outside_any_transaction_and_reports_progress(campaign, named, monkeypatch):
    seen, real, seconds = [], engine.forecast, iter(range(0, 1000, 20))

    def watched(*args, **kwargs):
        seen.append((connection.in_atomic_block, Forecast.objects.get().percent))
        return real(*args, **kwargs)

    monkeypatch.setattr(engine, "forecast", watched)
    monkeypatch.setattr(tasks, "monotonic", lambda: next(seconds))
    ask(campaign)
    assert seen == [(False, 0), (False, 33), (False, 66)]
    assert "allowed only 3 runs" in read(chair_of(campaign), campaign, "forecast")


@pytest.mark.parametrize(("deaths", "status"), [(1, "done"), (tasks.MOST_TRIES, "failed")])
def test_the_sweep_takes_over_from_a_dead_worker_but_not_for_ever(
    campaign, chair, named, no_worker, settings, monkeypatch, time_machine, deaths, status
):
    def die(*args, **kwargs):
        raise SystemExit

    ask(campaign)
    assert "Waiting for its turn" in read(chair, campaign, "forecast")
    settings.TASK_RUNNER = "tests.support.run_now"
    with monkeypatch.context() as patch:
        patch.setattr(engine, "forecast", die)
        for _ in range(deaths):
            with pytest.raises(SystemExit):
                tasks.sweep()
            tasks.sweep()  # the lease still holds, so this starts nothing
            time_machine.move_to(timezone.now() + tasks.LEASE)
    tasks.sweep()
    assert Forecast.objects.get().status == status


def test_a_newer_request_is_not_answered_with_the_older_work(
    campaign, named, no_worker, monkeypatch
):
    real = engine.forecast

    def overtaken(*args, **kwargs):
        ask(campaign, leave=90)
        return real(*args, **kwargs)

    ask(campaign)
    monkeypatch.setattr(engine, "forecast", overtaken)
    tasks.forecast(campaign.pk)
    latest = Forecast.objects.owed().get()
    assert (latest.leave, latest.prospects) == (90, [])


def test_a_large_campaign_plays_only_the_quick_protocols(campaign, chair, named, monkeypatch):
    whole = ask(campaign, leave=40, raise_bar=40).prospects
    monkeypatch.setattr(trials, "MOST_PAIRS_TIMES_GRANTS", 1)
    assert ask(campaign, leave=40, raise_bar=40).prospects[:2] == whole[:2]
    assert "Not simulated: Sequential, Max-sum, Max." in read(chair, campaign, "forecast")
    runs.launch(campaign, "max")
    ask(campaign)
    assert "Not simulated: Max." in read(chair, campaign, "forecast")


def test_it_says_that_a_run_which_closes_early_will_not_go_this_way(campaign, chair, named):
    runs.launch(campaign)
    ask(campaign)
    assert "makes no new offer" not in read(chair, campaign, "forecast")
    changes.close_early(chair, campaign, reason="Enough")
    assert "makes no new offer" in read(chair, campaign, "forecast")
