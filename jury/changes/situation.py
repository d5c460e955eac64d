from dataclasses import dataclass
from typing import Self

from django.http import Http404
from django.shortcuts import get_object_or_404

from grants.campaigns.models import Campaign
from protocols import engine, history
from protocols.access import run_of
from protocols.models import Offer, Run, Standing
from protocols.selectors import standing_of
from students.funding.selectors import has_rules
from students.models import Student


@dataclass(frozen=True)
class Situation:
    """Where a run stands and, if the change is about one student, where they do."""

    run: Run
    student: Student | None = None
    promise: Offer | None = None
    standing: Standing | None = None

    @classmethod
    def of(cls, campaign: Campaign, student_id: int | None = None) -> Self:
        run = run_of(campaign)
        if run is None:
            raise Http404
        if student_id is None:
            return cls(run)
        student = get_object_or_404(campaign.students, pk=student_id)
        return cls(run, student, student.offers.promises().first(), standing_of(student))

    @property
    def subject(self) -> Student:
        assert self.student is not None
        return self.student

    @property
    def held(self) -> Offer:
        assert self.promise is not None
        return self.promise

    @property
    def is_live(self) -> bool:
        return not self.run.is_closed

    @property
    def switches(self) -> list[engine.Protocol]:
        """The protocols that the run can switch to, under its rules."""
        others = list(engine.Protocol(self.run.protocol).switches)
        if not (others and has_rules(self.run.campaign)):
            return others
        suitable = engine.suitable_protocols(history.state_of(self.run).competition)
        return [protocol for protocol in others if protocol in suitable]

    @property
    def has_several_funds(self) -> bool:
        return self.run.campaign.funds.count() > 1

    def has_groups(self, kind: str) -> bool:
        return self.run.campaign.groups.filter(kind=kind).exists()

    @property
    def is_awaited(self) -> bool:
        return self.promise is not None and self.promise.is_open

    @property
    def has_left(self) -> bool:
        return self.standing is not None and bool(self.standing.left)
