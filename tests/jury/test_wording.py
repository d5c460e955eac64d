"""Pages use a jury's words, and no more decimals than it needs."""

from decimal import Decimal

import pytest
from django.urls import reverse

from grants.site.templatetags import decimals_for, number
from jury.results import tasks
from tests import runs
from tests.factories import add_pairs
from tests.support import signed_in, text_of


def read(user, campaign, name):
    return text_of(signed_in(user).get(reverse(name, args=[campaign.pk])))


@pytest.mark.parametrize(
    ("values", "shown"),
    [
        ("14.3333 15.6667 15.6667 12", "14.33 15.67 15.67 12"),
        ("14.3333 14.3349 9.125", "14.333 14.335 9.125"),
        ("14.3333 14.3334", "14.3333 14.3334"),
        ("0.0004 7", "0.0004 7"),
        ("9999.9999 0.125", "10000 0.13"),
    ],
)
def test_values_have_the_fewest_decimals_that_tell_them_apart(values, shown):
    values = [Decimal(value) for value in values.split()]
    assert " ".join(number(value, decimals_for(values)) for value in values) == shown


def test_results_are_rounded_and_hold_no_jargon(campaign, chair):
    add_pairs(campaign, "Ana Algae 1 14.3333\nBen Bees 1 12.6666\nCleo Comets 1 2")
    runs.launch(campaign)
    runs.finish(campaign)
    tasks.sweep()
    page = read(chair, campaign, "results:home")
    assert "Algae 1 14.33 " in page
    assert "Total value 27 " in page
    assert "./run" not in page
    assert "Total value: 27 " in read(chair, campaign, "dashboard:home")
    assert "Cleo The grants go to other candidates" in read(chair, campaign, "results:why")


def test_settings_are_named_plainly(campaign, chair):
    page = read(chair, campaign, "campaign-settings")
    assert "Minimum value for a grant" in page
    assert "Minimum number of topics" in page
    assert "Least " not in page


def test_time_zones_go_by_city_and_an_unusual_one_is_kept(campaign, chair):
    campaign.time_zone = "US/Hawaii"
    campaign.save()
    page = read(chair, campaign, "campaign-settings")
    assert "Hawaii (UTC−10:00) Paris (UTC+0" in page
    assert "Kathmandu (UTC+05:45)" in page
    assert "Europe/" not in page
