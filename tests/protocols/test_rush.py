"""What keeps answers quick when hundreds come at once."""

from datetime import timedelta
from types import SimpleNamespace

import pytest
import time_machine
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from grants.mail.tasks import deliver
from grants.site import background
from jury.results import tasks as results
from jury.results.models import Explanation
from jury.results.selectors import result_of
from protocols import engine, history, tasks
from protocols.models import Outlook
from protocols.outcome.lists import positions_of
from tests.factories import add_pairs
from tests.runs import TABLE, fresh_run, launch, open_offer, reply
from tests.support import signed_in

NEVER = "tests.support.run_never"


@pytest.fixture
def named(campaign):
    named = add_pairs(campaign, TABLE)
    launch(campaign)
    return named


@pytest.mark.parametrize(("answers", "rests"), [(2, 0), (3, 1)])
def test_the_engine_rests_only_in_a_rush(campaign, settings, monkeypatch, answers, rests):
    campaign.grants = 5
    campaign.save()
    add_pairs(campaign, "\n".join(f"s{n} t{n} 1 5" for n in range(5)))
    launch(campaign)
    settings.TASK_RUNNER, slept, decision = NEVER, [], engine.decision
    first, *meanwhile = campaign.students.all()[: 1 + answers]
    reply(first)

    def overtaken(state):
        while meanwhile:
            reply(meanwhile.pop())
        return decision(state)

    monkeypatch.setattr(engine, "decision", overtaken)
    monkeypatch.setattr(tasks, "sleep", slept.append)
    tasks.advance(fresh_run(campaign).pk)
    assert len(slept) == rests
    assert fresh_run(campaign).owed_since is None


def test_calls_to_deliver_are_gathered_and_none_is_left_without_a_later_task(monkeypatch):
    sent, timers = [], []

    def timer(_seconds, send, arguments):
        return SimpleNamespace(start=lambda: timers.append(lambda: send(*arguments)))

    monkeypatch.setattr(background, "_leaves_at", {})
    monkeypatch.setattr(background, "_send", lambda task, ids: sent.append(task))
    monkeypatch.setattr(background.threading, "Timer", timer)
    monkeypatch.setattr(background, "time", SimpleNamespace(monotonic=lambda: 100.0))
    for _answer in range(10):
        background.send_to_worker(deliver, ())
        background.send_to_worker(tasks.advance, (1,))
    assert (sent.count(deliver), sent.count(tasks.advance)) == (1, 10)
    [later] = timers
    later()
    assert sent.count(deliver) == 2


def test_explanations_wait_for_a_lull_but_not_for_ever(campaign, named, settings):
    results.sweep()
    usual, settings.TASK_RUNNER = settings.TASK_RUNNER, NEVER
    reply(named["Ana"])
    settings.TASK_RUNNER = usual
    results.sweep()
    assert Explanation.objects.get().steps < fresh_run(campaign).steps
    with time_machine.travel(timezone.now() + results.RUSH_PATIENCE + timedelta(seconds=1)):
        results.sweep()
    assert Explanation.objects.get().steps == fresh_run(campaign).steps


def test_each_page_of_an_answer_reads_the_run_and_the_list_once(campaign, named):
    client, ids = signed_in(named["Ana"].user), [campaign.pk, open_offer(named["Ana"]).pk]
    for page in ("offer", "confirm", "receipt"):
        if page == "receipt":
            reply(named["Ana"])
        with CaptureQueriesContext(connection) as queries:
            response = client.get(reverse(f"answers:{page}", args=ids) + "?answer=accept")
        assert response.status_code == 200
        for table in ("protocols_run", "students_candidacy"):
            assert sum(f'FROM "{table}"' in query["sql"] for query in queries) <= 1, (page, table)


def test_results_need_no_engine_unless_an_earlier_release_stored_the_outlook(
    campaign, chair, named, monkeypatch
):
    reply(named["Ana"])
    with monkeypatch.context() as patch:
        patch.delattr(history, "state_of")
        quick = result_of(chair, campaign)
    Outlook.objects.update(awards=None, grants=0)
    assert quick.awards
    assert result_of(chair, campaign) == quick


def test_positions_are_worked_out_once_a_step(campaign, named, monkeypatch):
    def position():
        return positions_of(fresh_run(campaign), named["Dan"])[0][0].number

    assert position() == 2
    with monkeypatch.context() as patch:
        patch.delattr(engine, "lists")
        assert position() == 2
    reply(named["Ana"], "withdraw")
    assert position() == 1
