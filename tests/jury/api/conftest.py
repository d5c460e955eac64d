import pytest

from tests import factories, runs
from tests.api import Api


@pytest.fixture
def api(chair, campaign):
    return Api(chair, campaign.pk)


@pytest.fixture
def named(campaign):
    return factories.add_pairs(campaign, runs.TABLE)
