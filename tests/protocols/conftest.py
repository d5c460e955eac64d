import pytest

from tests import runs
from tests.factories import add_pairs


@pytest.fixture
def named(campaign):
    """The students and topics of `runs.TABLE`, by name."""
    return add_pairs(campaign, runs.TABLE)


@pytest.fixture
def run(campaign, named):
    """Launched under the safe rule: Ana and Ben hold offers."""
    return runs.launch(campaign)
