"""Zora's interview."""

from jury.interviews.services import book_for
from tests.interviews import offer

CALL = ["call.example/for-her"]


def add_interview(chair, zora):
    """Returns the arguments of the routes."""
    stage = zora.campaign.stages.get()
    hour = 8 + 2 * chair.memberships.count()  # the same jury sits in each campaign
    [slot] = offer(stage, hour, hour + 1, link=f"https://{CALL[0]}")
    offer(stage, hour + 1, hour + 2)
    book_for(chair, stage, zora, slot.pk)
    return {"slot_id": slot.pk}
