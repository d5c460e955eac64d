"""Invented runs on the live instance, and their students."""

from collections.abc import Iterable
from itertools import count

from django.conf import settings
from django.db import connection
from django.test import override_settings
from django.urls import reverse

from benchmarks.campaigns import Size, invent
from benchmarks.load.visiting import LightVisit
from grants.accounts.links import sign_in_link
from grants.campaigns.models import Campaign
from grants.mail import outbox
from protocols import answering
from protocols.models import Offer, Run
from protocols.selectors import worst_rank
from protocols.tasks import advance
from tests import runs
from tests.drill import backstage, table
from tests.drill.students import Visit
from tests.servers import wait_for

_serial = count(1)


def invented(size: Size, seed: int = 1) -> tuple[Campaign, dict[str, int]]:
    """A campaign to launch, and the worst rank that each of its addresses would accept."""
    suffix = f".{next(_serial)}"  # accounts are shared between campaigns
    rows = [
        row | {"student": row["student"] + suffix}
        for row in invent(size.students, size.topics, seed)
    ]
    return backstage.make_campaign(rows, size.grants), table.true_cuts(rows)


class Stage:
    """A `safe` run whose first offers are out."""

    def __init__(self, size: Size, seed: int = 1) -> None:
        self.campaign, self.cuts = invented(size, seed)
        analyse()
        self.run = runs.launch(self.campaign)
        self.rest()

    def open_offers(self) -> list[Offer]:
        return list(self.run.offers.open().select_related("student__user", "student__campaign"))

    def accepts(self, offer: Offer) -> bool:
        return bool(worst_rank(offer) <= self.cuts[offer.student.email])

    def mailed(self, offer: Offer) -> Visit:
        """The offer's student, with the link of their mail."""
        path = reverse("answers:offer", args=[self.campaign.pk, offer.pk])
        link = sign_in_link(offer.student.user, path).removeprefix(settings.SITE_URL)
        return LightVisit(link, self.cuts[offer.student.email])

    def visit(self, offer: Offer) -> Visit:
        """The same, signed in and one click from answering."""
        visit = self.mailed(offer)
        visit.reach_confirmation(settings.SITE_URL)
        return visit

    def skip_ahead(self, offers: Iterable[Offer]) -> None:
        """These students answer through the service, which is quicker than the pages."""
        with override_settings(TASK_RUNNER="tests.support.run_never"):
            for offer in offers:
                reply = answering.Answer("accept" if self.accepts(offer) else "decline")
                student = offer.student
                answering.answer(student.user, offer, reply, cut=self.cuts[student.email])
        self.rest()

    def is_decided(self) -> bool:
        return Run.objects.filter(pk=self.run.pk, owed_since=None).exists()

    def rest(self) -> None:
        """Leave nothing of the set-up running: no decision, and no backlog of mail."""
        advance.delay(self.run.pk)
        idle = Run.objects.filter(pk=self.run.pk, owed_since=None, waiting_told_to=None)
        wait_for(idle.exists, "a decision, and the mails to those who wait", seconds=600)
        outbox.mark_passed_on(self.campaign.mails.all())
        analyse()


def analyse() -> None:
    """What autovacuum would have done in the days that a real campaign takes to get here."""
    with connection.cursor() as cursor:
        cursor.execute("ANALYZE")
