import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from jury.results import services, tasks
from jury.results.models import Check
from protocols import answering, changes
from protocols.models import Step
from tests.factories import add_pairs, chair_of, make_campaign
from tests.runs import TABLE, accept_all, finish, fresh_run, launch, reply
from tests.support import signed_in, text_of


@pytest.fixture
def named(campaign):
    named = add_pairs(campaign, TABLE)
    launch(campaign)
    return named


def home(campaign):
    return reverse("results:home", args=[campaign.pk])


def read(user, campaign):
    return text_of(signed_in(user).get(home(campaign)))


def close(user, campaign, steps):
    return signed_in(user).post(home(campaign), {"seen_steps": steps}, follow=True)


def test_before_the_launch_there_is_nothing_to_show(campaign, chair):
    assert "no results before the offers are launched" in read(chair, campaign)


def test_a_run_with_open_offers_says_why_it_cannot_close(campaign, chair, named):
    reply(named["Ana"])
    page = read(chair, campaign)
    assert "cannot be closed yet. 1 offer awaits an answer" in page
    assert "Ana Algae 1 9" in page
    assert "Close the run" not in page
    assert "not settled" in text_of(close(chair, campaign, fresh_run(campaign).steps))


def test_the_chair_closes_a_settled_run_and_reads_the_verdict(campaign, chair, named):
    accept_all(campaign)
    page = signed_in(chair).get(home(campaign))
    steps = fresh_run(campaign).steps
    assert f'name="seen_steps" value="{steps}"' in page.text
    assert "Ana Algae 1 9 Ben Bees 2 8" in text_of(page)

    closed = close(chair, campaign, steps)

    assert fresh_run(campaign).is_closed
    assert "this is the best matching" in text_of(closed)
    assert "Total value 17" in text_of(closed)
    assert "Refresh" not in closed


@pytest.mark.parametrize("seen", [1, "", "many"])
def test_a_page_that_is_out_of_date_closes_nothing(campaign, chair, named, seen):
    accept_all(campaign)
    assert "has changed since you read" in text_of(close(chair, campaign, seen))
    assert not fresh_run(campaign).is_closed


def test_a_juror_cannot_close(campaign, juror, named):
    accept_all(campaign)
    assert "Close the run" not in read(juror, campaign)
    assert close(juror, campaign, fresh_run(campaign).steps).status_code == 403
    assert not fresh_run(campaign).is_closed


def test_the_sweep_checks_a_run_whose_task_was_lost(campaign, chair, named):
    finish(campaign)
    waiting = signed_in(chair).get(home(campaign))
    assert "Checking the run" in text_of(waiting)
    assert waiting["Refresh"]
    tasks.sweep()
    assert "this is the best matching" in read(chair, campaign)


def test_a_withdrawal_after_the_close_voids_the_verdict(campaign, chair, named):
    finish(campaign)
    tasks.sweep()
    answering.withdraw(named["Ben"].user, named["Ben"])
    page = read(chair, campaign)
    assert "Checking the run" in page
    assert "Total value 9" in page
    assert "Ben" not in page

    tasks.sweep()
    assert "is worth 14: this one falls short by 5, or 35.7 per cent" in read(chair, campaign)


def test_a_reopened_run_closes_again(campaign, chair, named):
    finish(campaign)
    changes.revoke(chair, named["Ben"], reason="No degree")
    changes.reopen(chair, campaign, offers_end=campaign.offers_end, reason="A grant is free")
    accept_all(campaign)
    page = text_of(close(chair, campaign, fresh_run(campaign).steps))
    assert "this is the best matching" in page
    assert "Ana Award letter Algae 1 9" in page
    assert "Cleo Award letter Comets 1 5" in page


def test_a_slow_worker_does_not_overwrite_a_later_verdict(campaign, named, monkeypatch):
    run = finish(campaign)
    verify = tasks.engine.verify

    def overtaken(record):
        monkeypatch.undo()
        answering.withdraw(named["Ben"].user, named["Ben"])
        tasks.check(run.pk)
        return verify(record)

    monkeypatch.setattr(tasks.engine, "verify", overtaken)
    tasks.check(run.pk)
    check = Check.objects.get()
    assert (check.steps, check.verdict["value"]) == (run.steps + 1, "9")


def test_a_run_that_does_not_replay_is_named_as_such(campaign, chair, named):
    finish(campaign)
    first = Step.objects.get(number=1)
    first.event["offers"][0]["topics"].reverse()
    first.event["offers"][1]["topics"].pop(0)
    first.save()
    tasks.sweep()
    assert "The check found a fault in this run. At step 1 the rule gives" in read(chair, campaign)


def test_a_recused_juror_sees_who_won_but_no_hidden_value_or_total(campaign, chair, juror, named):
    campaign.conflicts.create(juror=juror, student=named["Ana"])
    changes.set_grants(chair, campaign, grants=3, reason="More money")
    finish(campaign)
    answering.withdraw(named["Cleo"].user, named["Cleo"])
    tasks.sweep()
    page = signed_in(juror).get(home(campaign))
    assert "Ana Algae 1 Hidden Ben Bees 2 8" in text_of(page)
    assert "below the best possible" in text_of(page)
    for figure in ("Total value", "is worth", "falls short", "Record of the run"):
        assert figure not in text_of(page)
        assert figure in read(chair, campaign)


@pytest.mark.parametrize("name", ["results:home", "results:why"])
@pytest.mark.slow
def test_a_page_makes_as_many_queries_at_any_size(db, name):
    def visit(size):
        campaign = make_campaign(grants=size)
        add_pairs(campaign, "\n".join(f"s{i} t{i} 1 {i + 1}" for i in range(2 * size)))
        launch(campaign)
        accept_all(campaign)
        services.close(chair_of(campaign), campaign)
        client = signed_in(chair_of(campaign))
        with CaptureQueriesContext(connection) as queries:
            rows = client.get(reverse(name, args=[campaign.pk])).text.count('scope="row"')
        return len(queries), rows

    queries, rows = visit(2)
    assert (rows, visit(52)) == (2, (queries, 50))
