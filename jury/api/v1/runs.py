from django.http import HttpResponse
from rest_framework import serializers

from grants.campaigns.access import JURY
from grants.campaigns.models.campaign import MAX_GRANTS
from grants.site.database.moments import one_moment
from grants.site.http import download
from jury.api.endpoints import CHAIR, Endpoint, operation
from jury.api.fields import Amount, Id, Moment, Shape
from jury.dashboard.following import Alerts, alerts_of, situation_of
from jury.dashboard.launch import launch, usual_protocol
from jury.dashboard.readiness import obstacles, stock_of
from jury.results.exports import record_file
from jury.results.selectors import launched_run
from jury.results.services import close
from jury.scoring.recusal import sight_of
from protocols import engine
from protocols.approving import approve
from protocols.models import Run

PROTOCOLS = [protocol.value for protocol in engine.Protocol]
GUARANTEES = [guarantee.value for guarantee in engine.Guarantee]


class RunSerializer(Shape):
    status = serializers.ChoiceField(Run.Status.values, source="run.status")
    protocol = serializers.ChoiceField(PROTOCOLS, source="run.protocol")
    steps = serializers.IntegerField(source="run.steps", help_text="Rises as things happen.")
    deciding = serializers.BooleanField(
        help_text="What follows the last step is still being worked out: ask again."
    )
    out_of_time = serializers.BooleanField(
        source="run.out_of_time", help_text="Offers are due, but too little time is left."
    )
    offers_end = Moment(source="run.campaign.offers_end")
    grants = serializers.IntegerField(source="run.campaign.grants")
    accepted = serializers.IntegerField(source="now.tally.accepted")
    open = serializers.IntegerField(source="now.tally.on_offer")
    drafts = serializers.IntegerField(source="now.drafts")
    guarantee = serializers.ChoiceField(GUARANTEES, source="now.guarantee")
    fingerprint = serializers.CharField(
        allow_null=True, help_text="Of the frozen input. Null if launched before release 1.1."
    )
    closing_fingerprint = serializers.CharField(
        allow_null=True, help_text="Of the whole record, at the last close."
    )
    value = Amount(
        source="now.value",
        allow_null=True,
        help_text="Of the matching of those who accepted. Null if you are recused.",
    )


class WarningSerializer(Shape):
    code = serializers.CharField()
    message = serializers.CharField()


class LaunchedSerializer(RunSerializer):
    warnings = WarningSerializer(
        many=True, help_text="What the launch page would have asked about."
    )


class LaunchSerializer(Shape):
    protocol = serializers.ChoiceField(
        PROTOCOLS, required=False, help_text="By default `safe`, or `rolling` where rules cross."
    )


class ApprovalSerializer(Shape):
    offers = serializers.ListField(
        child=Id(), min_length=1, max_length=MAX_GRANTS, help_text="The ids of all the drafts."
    )


class ClosingSerializer(Shape):
    seen_steps = serializers.IntegerField(
        required=False,
        help_text="The run’s `steps` as you read it. If it has moved, it stays open.",
    )


class AlertsSerializer(Shape):
    """What needs someone’s attention. The lists hold the ids of open offers."""

    stalled = serializers.BooleanField(help_text="The site’s background work is late.")
    undelivered = serializers.ListField(child=Id(), help_text="Their mail failed or bounced.")
    other_failed_mails = serializers.IntegerField(help_text="Notices and receipts.")
    not_passed_on = serializers.IntegerField(
        help_text="Offers that lie in the outbox of a site that sends no mail."
    )
    overdue = serializers.ListField(child=Id(), help_text="Past the deadline, left to the chair.")
    unopened = serializers.ListField(child=Id(), help_text="Not seen, and the deadline is near.")


class RunEndpoint(Endpoint):
    def state(self) -> dict[str, object]:
        with one_moment():
            self.campaign.refresh_from_db()
            run = launched_run(self.campaign)
            now = situation_of(run, sight_of(self.user, self.campaign))
        return {
            "run": run,
            "now": now,
            "deciding": bool(run.owed_since) or not now.up_to_date,
            "fingerprint": run.fingerprint or None,
            "closing_fingerprint": run.closing_fingerprint or None,
        }


class TheRun(RunEndpoint):
    @operation("Read the run", JURY, gives=RunSerializer)
    def get(self) -> dict[str, object]:
        """Refused with the code `not-launched` before the launch."""
        return self.state()

    @operation("Launch the run", CHAIR, takes=LaunchSerializer, gives=LaunchedSerializer)
    def post(self, protocol: str = "") -> dict[str, object]:
        """Freezes topics, rankings and values, and starts the offers. A refusal lists all that
        is missing. Safe to send twice."""
        launch(self.user, self.campaign, protocol or usual_protocol(self.campaign))
        found = obstacles(self.campaign, stock_of(self.campaign)).values()
        return self.state() | {"warnings": [each._asdict() for each in found if each.warning]}


class TheAlerts(Endpoint):
    @operation("Read the alerts", JURY, gives=AlertsSerializer)
    def get(self) -> Alerts:
        return alerts_of(launched_run(self.campaign))


class Approval(RunEndpoint):
    @operation("Approve the drafts", CHAIR, takes=ApprovalSerializer, gives=RunSerializer)
    def post(self, offers: list[int]) -> dict[str, object]:
        """Sends the batch, provided that it is still the one that you read. Safe to send twice."""
        approve(self.user, self.campaign, set(offers))
        return self.state()


class Closing(RunEndpoint):
    @operation("Close the run", CHAIR, takes=ClosingSerializer, gives=RunSerializer)
    def post(self, seen_steps: int | None = None) -> dict[str, object]:
        """Fixes the matching of a settled run, and tells each student. Safe to send twice."""
        close(self.user, self.campaign, seen_steps=seen_steps)
        return self.state()


class Record(Endpoint):
    @operation("Download the record", JURY, gives={"type": "object"})
    def get(self) -> HttpResponse:
        """What `phdgrants verify` replays. It holds every value, so not for a recused juror."""
        return download(record_file(self.user, self.campaign), "record.json")
