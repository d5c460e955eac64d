"""Launching a run and playing its students, through the services."""

from protocols import answering, closing, engine, history, launching
from protocols.models import Run
from students.models import Candidacy
from tests.factories import chair_of

# Two grants. At best Ana takes Algae and Ben takes Bees, for 17; Cleo is next in line.
TABLE = """
    Ana  Algae  1 9
    Ana  Bees   2 7
    Ben  Algae  1 6
    Ben  Bees   2 8
    Cleo Comets 1 5
    Dan  Comets 1 2
"""


def launch(campaign, protocol="safe"):
    """With the values as entered, and ties going to the student entered first."""
    pairs = Candidacy.objects.filter(student__campaign=campaign)
    values = {(pair.student_id, pair.topic_id): pair.value for pair in pairs}
    order = list(campaign.students.values_list("pk", flat=True))
    competition = launching.freeze(campaign, values, order)
    launching.launch(chair_of(campaign), campaign, engine.Protocol(protocol), competition)
    return fresh_run(campaign)


def fresh_run(campaign):
    return Run.objects.get(campaign=campaign)


def open_offer(student):
    return student.offers.open().get()


def awaited(campaign):
    return sorted(str(offer.student) for offer in fresh_run(campaign).offers.open())


def reply(student, answer="accept", cut=None):
    offer = open_offer(student)
    answering.answer(student.user, offer, answering.Answer(answer), cut=cut)
    return offer


def accept_all(campaign):
    while offer := fresh_run(campaign).offers.open().first():
        reply(offer.student)


def finish(campaign):
    """Everyone accepts, and the chair closes."""
    accept_all(campaign)
    closing.close(chair_of(campaign), campaign)
    return fresh_run(campaign)


def verdict(campaign):
    return engine.verify(history.record_of(fresh_run(campaign))).as_judged()
