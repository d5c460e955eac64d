"""What the serializers of the jury's work share."""

from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from grants.accounts.models import User
from grants.campaigns.models import Campaign
from jury.api.fields import Related, Shape


class JurorSerializer(Shape):
    member = serializers.IntegerField(allow_null=True, help_text="Null if they have left the jury.")
    name = serializers.CharField()


class Seats:
    """The tables know a juror by their account, and the API by their seat."""

    def __init__(self, campaign: Campaign) -> None:
        self.members = dict(campaign.members.values_list("user", "pk"))

    def of(self, juror: User) -> dict[str, object]:
        return {"member": self.members.get(juror.pk), "name": str(juror)}


class InStage(Shape):
    stage = Related(
        lambda campaign: campaign.stages,
        default=None,
        allow_null=True,
        help_text="Needed in a campaign that has stages.",
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if attrs["stage"] is None and self.context["campaign"].stages.exists():
            problem = _("Choose one of this campaign’s stages.")
            raise serializers.ValidationError({"stage": problem}, "required")
        return attrs
