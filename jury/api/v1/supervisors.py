from typing import Any

from django.shortcuts import get_object_or_404

from grants.campaigns.access import JURY
from grants.campaigns.models import Supervisor
from jury.api.endpoints import CHAIR, Endpoint, operation
from jury.api.fields import Address, ModelShape, Search
from jury.preparation import selectors, services


class SupervisorSerializer(ModelShape):
    email = Address(
        required=False,
        allow_blank=True,
        help_text="Only the chair sets it. A new address is mailed an invitation.",
    )

    class Meta:
        model = Supervisor
        fields = ["id", "name", "email", "cap"]
        extra_kwargs = {"cap": {"help_text": "The most grants over all their topics."}}

    def to_representation(self, instance: Supervisor) -> dict[str, Any]:
        email = instance.user.email if instance.user and instance.user.is_active else ""
        return super().to_representation(instance) | {"email": email}


class Supervisors(Endpoint):
    @operation("List supervisors", JURY, query=Search, gives=SupervisorSerializer, paged=True)
    def get(self, q: str) -> list[Supervisor]:
        return self.page(selectors.supervisors_of(self.campaign, q).order_by("pk"))

    @operation(
        "Add a supervisor", JURY, takes=SupervisorSerializer, gives=SupervisorSerializer, status=201
    )
    def post(self, **fields: Any) -> Supervisor:
        return services.save_supervisor(self.user, self.campaign, **fields)


class SupervisorEndpoint(Endpoint):
    def find(self, supervisor_id: int) -> Supervisor:
        return get_object_or_404(self.campaign.supervisors, pk=supervisor_id)


class OneSupervisor(SupervisorEndpoint):
    @operation("Read a supervisor", JURY, gives=SupervisorSerializer)
    def get(self, supervisor: Supervisor) -> Supervisor:
        return supervisor

    @operation("Edit a supervisor", JURY, takes=SupervisorSerializer, gives=SupervisorSerializer)
    def patch(self, supervisor: Supervisor, **fields: Any) -> Supervisor:
        fields = {"name": supervisor.name, "cap": supervisor.cap} | fields
        return services.save_supervisor(self.user, self.campaign, supervisor, **fields)

    @operation("Remove a supervisor", JURY)
    def delete(self, supervisor: Supervisor) -> None:
        """Their topics stay, with no supervisor."""
        services.remove_supervisor(self.user, supervisor)


class Invitation(SupervisorEndpoint):
    @operation("Invite a supervisor again", CHAIR)
    def post(self, supervisor: Supervisor) -> None:
        services.invite_supervisor(self.user, supervisor)
