"""What the funding rules allow before the launch, and how they are used after it."""

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from rest_framework import serializers

from grants.campaigns.access import JURY
from jury.api.endpoints import CHAIR, Endpoint, operation
from jury.api.fields import Amount, Shape
from jury.dashboard.funding import Gauge, funding_of
from jury.funding.effects import Cost, effects_of
from jury.results.selectors import launched_run
from protocols import engine
from protocols.funding import refusal_of
from students.funding.models import Fund
from students.funding.selectors import discretion_of, has_rules


class ReachSerializer(Shape):
    fund = serializers.IntegerField(source="fund.pk")
    students = serializers.IntegerField(help_text="How many it could pay for.")
    topics = serializers.IntegerField()
    usable = serializers.IntegerField(help_text="How many of its grants can be awarded.")


class AboutARule(Shape):
    kind = serializers.SerializerMethodField(help_text="`fund` or `limit`.")
    id = serializers.IntegerField(source="rule.pk")
    name = serializers.CharField(source="rule.name")

    def get_kind(self, row: Cost | Gauge) -> str:
        return "fund" if isinstance(row.rule, Fund) else "limit"


class CostSerializer(AboutARule):
    best = Amount(help_text="The best total under all the rules.")
    without = Amount(help_text="The best total if this limit or earmark were lifted.")
    cost = Amount()


class EffectsSerializer(Shape):
    usable = serializers.IntegerField(help_text="The most grants that can be awarded.")
    reach = ReachSerializer(many=True)
    costs = CostSerializer(many=True, allow_null=True, help_text="Null while a pair has no value.")
    more = serializers.IntegerField(
        allow_null=True, help_text="If time ran out: the `start` that gives the next costs."
    )


class EffectsFilter(Shape):
    start = serializers.IntegerField(min_value=0, max_value=99_999, default=0)


class UseSerializer(AboutARule):
    accepted = serializers.IntegerField(source="use.accepted")
    open = serializers.IntegerField(source="use.on_offer")
    free = serializers.IntegerField(source="use.free")


class Effects(Endpoint):
    @operation("Read the effects of the rules", CHAIR, query=EffectsFilter, gives=EffectsSerializer)
    def get(self, start: int) -> dict[str, object]:
        """Before the launch: what each fund can reach, and what each rule costs."""
        if self.campaign.launched_at:
            problem = _("The effects of the rules are worked out only before the launch.")
            raise ValidationError(problem, code="launched")
        found = effects_of(self.user, self.campaign)
        try:
            costs, more = found.costs(start) if found.is_valued() else (None, None)
            reach = found.reach() if has_rules(self.campaign) else []
            return {"usable": found.usable(), "reach": reach, "costs": costs, "more": more}
        except engine.Refused as refused:
            raise refusal_of(discretion_of(self.user, self.campaign), refused) from None


class Spending(Endpoint):
    @operation("List the use of funds and limits", JURY, gives=UseSerializer, paged=True)
    def get(self) -> list[Gauge]:
        """In a run. A single fund is left to `run/`, and a juror gets no count that could tell of
        a hidden group."""
        run, known = launched_run(self.campaign), discretion_of(self.user, self.campaign)
        found = funding_of(run, known) if run.outlook.spending else None
        return self.page([*found.funds, *found.limits, *found.more_limits] if found else [])
