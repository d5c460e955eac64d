import pytest

from tests.factories import make_juror
from tests.jury.scoring.panel import Panel


@pytest.fixture
def panel(campaign):
    return Panel(campaign)


@pytest.fixture
def direct(campaign):
    """One value a pair."""
    table = "Ana Optics 1 7\nAna Proofs 2 -\nBen Proofs 1 0\nBen Quarks 2 12.5"
    return Panel(campaign, table, criteria={})


@pytest.fixture
def other(campaign):
    return make_juror(campaign, "Other")
