from rest_framework import serializers

from grants.campaigns.access import JURY
from jury.api.endpoints import STUDENT, Endpoint, operation
from jury.api.fields import Shape
from jury.results.lists import selectors
from protocols.access import run_of
from protocols.outcome.lists import is_told_position, positions_of


class Listed(Shape):
    position = serializers.IntegerField(help_text="From 1, within each list.")
    student = serializers.IntegerField(source="student.pk")
    name = serializers.CharField(source="student.name")
    reference = serializers.CharField(source="student.reference")


class MainSerializer(Listed):
    accepted = serializers.BooleanField(help_text="Otherwise their offer is open.")


class PositionSerializer(Shape):
    position = serializers.IntegerField(help_text="From 1.")
    fund = serializers.CharField(
        allow_null=True, help_text="Its name; null where there is one list for all."
    )
    exact = serializers.BooleanField(
        help_text="Otherwise the order is indicative: an offer may go to someone further down."
    )


class ReserveSerializer(Listed, PositionSerializer):
    pass


class MainList(Endpoint):
    @operation("List the main list", JURY, gives=MainSerializer, paged=True)
    def get(self) -> list[dict[str, object]]:
        """Who holds an offer or has accepted, in the jury’s order. Not for a recused juror."""
        lists = selectors.seen_by(self.user, self.campaign)
        rows = selectors.named(self.campaign, self.page(selectors.numbered(lists.main)))
        return [row._asdict() | {"accepted": row.student.pk in lists.accepted} for row in rows]


class Reserve(Endpoint):
    @operation("List the reserve", JURY, gives=ReserveSerializer, paged=True)
    def get(self) -> list[dict[str, object]]:
        """The students who wait, by the best value among the topics that they still want, and one
        fund’s list after another’s. The order tells of values, so not for a recused juror."""
        lists = selectors.seen_by(self.user, self.campaign)
        rows = selectors.named(self.campaign, self.page(selectors.reserve_places(lists)))
        return [row._asdict() | {"exact": lists.exact} for row in rows]


class OwnPositions(Endpoint):
    @operation("List your places on the reserve", STUDENT, gives=PositionSerializer, paged=True)
    def get(self) -> list[dict[str, object]]:
        """While you wait for an offer, in a campaign that shows positions. It promises nothing."""
        run, student = run_of(self.campaign), self.own_student()
        if not (run and is_told_position(run, student)):
            return self.page([])
        places, lists = positions_of(run, student)
        return [{"fund": f, "position": n, "exact": lists.exact} for f, n in self.page(places)]
