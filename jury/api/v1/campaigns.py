from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from grants.campaigns import services
from grants.campaigns.access import JURY
from grants.campaigns.forms import SettingsForm
from grants.campaigns.models import Campaign, Member
from jury.api.endpoints import CHAIR, EVERYONE, Endpoint, campaigns_known_to, operation
from jury.api.fields import Address, ModelShape, Moment, Shape, Value
from jury.api.v1.runs import WarningSerializer
from jury.copying.services import copy_campaign


class CampaignSerializer(ModelShape):
    """What everyone who takes part in a campaign may know of it."""

    contact = serializers.CharField(read_only=True, help_text="An e-mail address, or empty.")

    class Meta:
        model = Campaign
        fields = [
            "id",
            "name",
            "description",
            "contact",
            "time_zone",
            "applications_open",
            "applications_close",
            "least_topics",
            "most_topics",
            "offers_end",
        ]
        read_only_fields = fields


class SettingsSerializer(ModelShape):
    time_zone = serializers.CharField(
        max_length=64, required=False, help_text="`UTC`, or a name such as `Europe/Paris`."
    )
    least_value = Value(
        required=False, allow_null=True, help_text="A pair valued below this is never offered."
    )

    warnings = serializers.SerializerMethodField(
        help_text="What the settings page would have refused, and the API accepts."
    )

    @extend_schema_field(WarningSerializer(many=True))
    def get_warnings(self, campaign: Campaign) -> list[dict[str, str]]:
        taking = campaign.applications_open and not campaign.launched_at
        shortage = taking and services.topic_shortage(campaign)
        return [{"code": "too-few-topics", "message": shortage}] if shortage else []

    class Meta:
        model = Campaign
        fields = [
            "id",
            "warnings",
            *SettingsForm.Meta.fields,
            "scoring",
            "blind_scoring",
            "launched_at",
        ]
        read_only_fields = ["scoring"]
        # The other settings imply these bounds. Unstated, they would differ with the database.
        extra_kwargs = {
            "least_topics": {"max_value": 100},
            "least_answer_hours": {"max_value": 90 * 24},
        }


class CopySerializer(Shape):
    name = serializers.CharField(max_length=200)
    offers_end = Moment()
    jury = serializers.BooleanField(default=True, help_text="Keep the jury and its panels.")
    topics = serializers.BooleanField(
        default=True, help_text="Keep the approved topics and the supervisors."
    )


class MemberSerializer(Shape):
    id = serializers.IntegerField(read_only=True)
    name = serializers.CharField(source="user.name")
    email = serializers.CharField(source="user.email")
    role = serializers.ChoiceField([role.value for role in JURY])


class InvitationSerializer(Shape):
    email = Address()
    name = serializers.CharField(
        max_length=200, default="", allow_blank=True, help_text="Used if the account is new."
    )
    role = serializers.ChoiceField([role.value for role in JURY])


class Campaigns(Endpoint):
    @operation("List campaigns", gives=CampaignSerializer, paged=True)
    def get(self) -> list[Campaign]:
        """Those in which you take part."""
        return self.page(campaigns_known_to(self.user).order_by("pk"))

    @operation("Create a campaign", takes=SettingsSerializer, gives=SettingsSerializer, status=201)
    def post(self, **settings: Any) -> Campaign:
        """For an admin, or someone whom an admin has allowed to. You become its chair."""
        return services.create_campaign(self.user, **settings)


class OneCampaign(Endpoint):
    @operation("Read a campaign", EVERYONE, gives=CampaignSerializer)
    def get(self) -> Campaign:
        return self.campaign


class Settings(Endpoint):
    @operation("Read the settings", CHAIR, gives=SettingsSerializer)
    def get(self) -> Campaign:
        return self.campaign

    @operation("Edit the settings", CHAIR, takes=SettingsSerializer, gives=SettingsSerializer)
    def patch(self, **settings: Any) -> Campaign:
        """The launch freezes those that students are told, or that the run depends on."""
        services.update_campaign(self.user, self.campaign, **settings)
        return self.campaign


class Copy(Endpoint):
    @operation("Copy a campaign", CHAIR, takes=CopySerializer, gives=SettingsSerializer, status=201)
    def post(self, **choices: Any) -> Campaign:
        """You must be allowed to create campaigns. The copy has this one’s set-up, but no applicant
        and no other date. It is not public, and nobody is mailed."""
        return copy_campaign(self.user, self.campaign, **choices)


class Members(Endpoint):
    @operation("List members", JURY, gives=MemberSerializer, paged=True)
    def get(self) -> list[Member]:
        return self.page(self.campaign.members.select_related("user").order_by("pk"))

    @operation(
        "Invite a member", CHAIR, takes=InvitationSerializer, gives=MemberSerializer, status=201
    )
    def post(self, **invitation: str) -> Member:
        """Mails an invitation. Someone who already has a seat gets the new role."""
        return services.invite_member(self.user, self.campaign, **invitation)


class OneMember(Endpoint):
    def find(self, member_id: int) -> Member:
        return get_object_or_404(self.campaign.members, pk=member_id)

    @operation("Remove a member", CHAIR)
    def delete(self, member: Member) -> None:
        services.remove_member(self.user, member)
