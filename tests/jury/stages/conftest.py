import pytest

from tests.jury.stages.contest import Contest


@pytest.fixture
def contest(campaign):
    return Contest(campaign)
