"""The verdict on a closed run: what it is headed, and that it stands."""

from decimal import Decimal

import pytest
from django.urls import reverse

from jury.privacy.erasure import erase
from jury.results import tasks
from protocols import answering, changes
from tests import runs
from tests.api import Api
from tests.factories import add_pairs
from tests.support import signed_in, text_of


@pytest.fixture
def named(campaign):
    return add_pairs(campaign, runs.TABLE)


def result(campaign, chair):
    tasks.sweep()
    return Api(chair, campaign.pk).get("results/")


@pytest.mark.parametrize("erased", [True, False], ids=["erased", "withdrew"])
def test_it_stands_when_waiting_students_leave_after_the_close(
    campaign, chair, admin, named, erased
):
    runs.launch(campaign)
    changes.close_early(chair, campaign, reason="No time")
    runs.reply(named["Ana"])
    runs.reply(named["Ben"], "withdraw")
    given = result(campaign, chair)
    assert (given["verdict"]["kind"], given["guarantee"]) == ("below-best", "none")
    assert "closed early" in given["verdict"]["text"]
    for student in (named["Cleo"], named["Dan"]):
        if erased:
            erase(admin, student.user)
        else:
            answering.withdraw(student.user, student)
        assert result(campaign, chair) == given
    assert not runs.verdict(campaign).optimal


def test_the_best_that_keeps_the_promises_is_not_headed_as_a_failure(campaign, chair, named):
    runs.launch(campaign)
    pair = named["Cleo"].candidacies.get()
    changes.correct_value(chair, pair, value=Decimal(20), reason="A typing mistake")
    runs.finish(campaign)
    assert result(campaign, chair)["verdict"]["kind"] == "below-best"
    page = signed_in(chair).get(reverse("results:home", args=[campaign.pk]))
    assert "Checked: this is the best matching that keeps the promises made." in text_of(page)
    assert b"notice warning" not in page.content
