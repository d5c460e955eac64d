import pytest

from jury.interviews import services
from tests import interviews


@pytest.fixture
def world(campaign):
    campaign.time_zone = "Europe/Paris"
    campaign.save()
    return interviews.shortlist(campaign)


@pytest.fixture
def slots(world):
    """Two with the whole jury, to which the students are invited."""
    slots = interviews.offer(world.stage, link="https://call.example/abc")
    services.invite(world.chair, world.stage)
    return slots
