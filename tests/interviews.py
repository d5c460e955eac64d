"""An invented campaign whose first stage has let Ana, Ben and Cleo through, and not Dan."""

from datetime import date, time, timedelta
from types import SimpleNamespace

from django.utils import timezone

from jury.interviews import services
from jury.interviews.sittings import Sittings
from students.interviews.booking import choose_slot
from tests import factories

TABLE = "Ana Algae 1 9\nBen Algae 1 8\nCleo Bees 1 7\nDan Bees 1 2"
DAY = date.today() + timedelta(30)  # noqa: DTZ011


def shortlist(campaign):
    named = factories.add_pairs(campaign, TABLE)
    files = campaign.stages.create(name="Files", closed_at=timezone.now())
    for name in ("Ana", "Ben", "Cleo", "Dan"):
        result = "not-shortlisted" if name == "Dan" else "through"
        files.passages.create(student=named[name], result=result)
    stage = campaign.stages.create(name="Orals")
    chair = factories.chair_of(campaign)
    return SimpleNamespace(campaign=campaign, chair=chair, stage=stage, **named)


def make_panel(campaign, name, *users):
    panel = campaign.panels.create(name=name)
    panel.members.set(campaign.members.filter(user__in=users))
    return panel


def offer(stage, opens=9, closes=11, *, day=DAY, panel=None, room="B12", link=""):
    """Slots of an hour."""
    chair, sittings = (
        factories.chair_of(stage.campaign),
        Sittings(day, day, time(opens), time(closes), 60),
    )
    count = services.offer_slots(chair, stage, sittings, panel=panel, room=room, link=link)
    return list(stage.slots.order_by("pk"))[-count:]


def book(student, slot):
    choose_slot(student.user, student, slot.stage, slot.pk)


def held(student):
    interview = student.interviews.first()
    return interview and interview.slot
