from collections.abc import Iterable
from typing import Any

from django.shortcuts import get_object_or_404
from rest_framework import serializers

from grants.campaigns.access import JURY, locked
from jury.api.endpoints import CHAIR, Endpoint, operation
from jury.api.fields import Id, Rank, Reason, Shape, Value
from jury.scoring import services
from jury.scoring.grid import Cell, cells_of
from jury.scoring.recusal import sight_of
from jury.scoring.values import pairs_of
from students.models import Candidacy


class CandidacySerializer(Shape):
    """A pair of a student and a topic."""

    id = serializers.IntegerField()
    student = serializers.IntegerField(source="student.pk")
    topic = serializers.IntegerField(source="topic.pk")
    rank = Rank()
    hidden = serializers.BooleanField(
        help_text="By recusal or blind scoring, so the rest tells nothing."
    )
    value = Value(allow_null=True, help_text="As entered, or else the mean of the jurors’ scores.")
    overridden = serializers.BooleanField(help_text="The value stands in the place of the mean.")
    disputed = serializers.BooleanField(help_text="Jurors are far apart on it.")
    ineligible = serializers.BooleanField()
    out = serializers.BooleanField(help_text="It did not get past a stage.")


class ValueSerializer(Shape):
    value = Value(allow_null=True, help_text="From 0 to 10000. Null clears it.")
    seen = Value(
        required=False,
        allow_null=True,
        help_text="The entered value that you mean to replace. If it changed, nothing is saved.",
    )
    reason = Reason(
        required=False, help_text="Makes it the chair’s override, as needed where jurors score."
    )


class OverridesClearingSerializer(Shape):
    reason = Reason()


class Filter(Shape):
    student = Id(required=False, help_text="Only this student’s.")
    topic = Id(required=False, help_text="Only those on this topic.")


class CandidacyEndpoint(Endpoint):
    def find(self, candidacy_id: int) -> Candidacy:
        return get_object_or_404(pairs_of(self.campaign), pk=candidacy_id)

    def cells(self, pairs: Iterable[Candidacy]) -> list[Cell]:
        fresh = Candidacy.objects.filter(pk__in=[pair.pk for pair in pairs])
        cells = cells_of(self.campaign, sight_of(self.user, self.campaign), fresh)
        return sorted(cells, key=lambda cell: cell.id)


class Candidacies(CandidacyEndpoint):
    @operation("List candidacies", JURY, query=Filter, gives=CandidacySerializer, paged=True)
    def get(self, **which: int) -> list[Cell]:
        """To add or remove one, replace the student’s ranking."""
        return self.cells(self.page(pairs_of(self.campaign).filter(**which).order_by("pk")))


class PairValue(CandidacyEndpoint):
    @operation("Set a value", JURY, takes=ValueSerializer, gives=CandidacySerializer)
    def put(self, pair: Candidacy, **fields: Any) -> Cell:
        """Before the launch. To set many at once, import a file."""
        save = services.override_value if "reason" in fields else services.set_value
        with locked(self.campaign):  # so that the pair is still there to be read
            save(self.user, pair, **fields)
            return self.cells([pair])[0]


class Overrides(Endpoint):
    @operation("Clear the overrides", CHAIR, takes=OverridesClearingSerializer)
    def post(self, reason: str) -> None:
        """Removes every entered or imported value, so that all come from the jurors’ scores."""
        services.clear_overrides(self.user, self.campaign, reason=reason)
