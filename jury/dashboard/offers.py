"""Offers with the names that a person needs, in a fixed number of queries."""

from collections.abc import Iterable
from itertools import islice
from typing import NamedTuple

from django.db.models import Count

from grants.campaigns.models import Campaign, Topic
from grants.site.database.folding import matching
from protocols import engine
from protocols.announced import Announced
from protocols.models import Offer, OfferQuerySet, Outlook, Run
from students.models import Student


class Row(NamedTuple):
    offer: Offer
    topics: list[Topic]
    provisional: Topic | None
    """Where the best matching puts a student who has accepted, until the run closes."""


class Imagined(NamedTuple):
    """An offer that has not been made."""

    student: Student
    topics: list[Topic]


def offers_of(run: Run, *, status: str = "", search: str = "") -> OfferQuerySet:
    """The latest first. A search looks at the student's name, id and address."""
    offers = run.offers.select_related("student__user", "awarded").order_by("-id")
    if status:
        offers = offers.filter(status=status)
    return matching(offers, search, "student__name", "student__reference", "student__user__email")


def count_by_status(run: Run) -> dict[str, int]:
    counts = dict(run.offers.order_by().values_list("status").annotate(Count("pk")))
    return {status: counts.get(status, 0) for status in Offer.Status.values}


def rows_of(offers: Iterable[Offer], outlook: Outlook) -> list[Row]:
    listed, placed = list(offers), outlook.topics
    ids = {topic for offer in listed for topic in offer.topics}
    topics = Topic.objects.only("title").in_bulk(ids)

    def provisional(offer: Offer) -> Topic | None:
        # The outlook may lag a step behind the offer.
        topic = placed.get(offer.student_id, 0)
        holds = offer.status == Offer.Status.ACCEPTED and not offer.awarded_id
        return topics[topic] if holds and topic in offer.topics else None

    announced = Announced(outlook.run.campaign_id)
    return [Row(o, [topics[t] for t in announced.possible_in(o)], provisional(o)) for o in listed]


def imagine(campaign: Campaign, offers: engine.Offers, most: int | None = None) -> list[Imagined]:
    announced = Announced(campaign.pk)
    shown = {s: announced.possible(s, listed) for s, listed in islice(offers.items(), most)}
    students = campaign.students.select_related("user").in_bulk(shown)
    topics = campaign.topics.only("title", "campaign").in_bulk(set().union(*shown.values()))
    return [Imagined(students[s], [topics[t] for t in listed]) for s, listed in shown.items()]
