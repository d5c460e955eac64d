"""A page or an answer of the API shows one moment, whatever happens while it is being read."""

from concurrent.futures import ThreadPoolExecutor
from itertools import count

import pytest
from django.db import DatabaseError, connection, transaction
from django.urls import reverse

from grants.site.database.moments import one_moment
from protocols.tasks import advance
from tests import runs
from tests.api import Api
from tests.support import signed_in, text_of

pytestmark = pytest.mark.django_db(transaction=True)


def elsewhere(change):
    """On another connection, as a worker or another request would."""

    def run():
        try:
            change()
        finally:
            connection.close()

    with ThreadPoolExecutor(1) as pool:
        pool.submit(run).result(timeout=20)


def interrupted(change, table):
    """Makes the change just after the first query of this table."""
    times = count()

    def wrapper(execute, sql, *rest):
        result = execute(sql, *rest)
        if f'FROM "{table}"' in sql and not next(times):
            elsewhere(change)
        return result

    return connection.execute_wrapper(wrapper)


@pytest.fixture
def undecided(campaign, named, settings):
    """Launched, and the first offers are still to come."""
    settings.TASK_RUNNER = "tests.support.run_never"
    return runs.launch(campaign)


@pytest.mark.parametrize("page", ["dashboard:home", "dashboard:offers", "results:home"])
@pytest.mark.parametrize("table", ["protocols_run", "protocols_offer"])
def test_a_page_of_the_jury_misses_all_of_a_decision(campaign, chair, undecided, page, table):
    client, url = signed_in(chair), reverse(page, args=[campaign.pk])
    before = text_of(client.get(url))
    with interrupted(lambda: advance(undecided.pk), table):
        during = text_of(client.get(url))
    assert during == before != text_of(client.get(url))


def test_a_students_page_misses_all_of_their_withdrawal(campaign, named, run):
    ana = named["Ana"]
    client, url = signed_in(ana.user), reverse("answers:status", args=[campaign.pk])
    before = text_of(client.get(url))
    with interrupted(lambda: runs.reply(ana, "withdraw"), "protocols_standing"):
        during = text_of(client.get(url))
    assert during == before != text_of(client.get(url))


def test_the_api_misses_all_of_a_decision(campaign, chair, undecided):
    api = Api(chair, campaign.pk)
    before = api.get("run/")
    with interrupted(lambda: advance(undecided.pk), "protocols_run"):
        assert api.get("run/") == before
    assert api.get("run/")["open"] == 2


def test_a_write_is_refused_during_a_moment_and_runs_after_it(campaign):
    def rename():
        campaign.name = "Renamed"
        campaign.save()

    with pytest.raises(DatabaseError), one_moment():
        rename()
    with one_moment():
        transaction.on_commit(rename)
    campaign.refresh_from_db()
    assert campaign.name == "Renamed"
