import pytest

from tests import runs
from tests.factories import add_pairs


@pytest.fixture
def named(campaign):
    return add_pairs(campaign, runs.TABLE)


@pytest.fixture
def run(campaign, named):
    return runs.launch(campaign)


@pytest.fixture
def recused(campaign, juror, named):
    campaign.conflicts.create(juror=juror, student=named["Ana"])
    return juror
