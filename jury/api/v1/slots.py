from datetime import timedelta
from typing import Any

from django.http import HttpResponse
from django.utils import timezone
from django.utils.translation import gettext as _
from rest_framework import serializers

from grants.campaigns.access import JURY
from grants.site.http import download
from jury.api.endpoints import CHAIR, FILE, Endpoint, operation
from jury.api.fields import Id, Reason, Related, Shape
from jury.api.v1.stages import StageEndpoint
from jury.interviews import selectors, services
from jury.interviews.sittings import LONGEST_PAUSE, SHORTEST, Sittings, check_days
from jury.interviews.timetable import calendar_of, recused_from
from students.interviews.diary import LONGEST
from students.interviews.models import Slot
from students.selection.models import Stage


class SlotSerializer(Shape):
    id = serializers.IntegerField()
    stage = serializers.IntegerField(source="stage_id")
    panel = serializers.IntegerField(
        source="panel_id", allow_null=True, help_text="Null for the whole jury."
    )
    starts_at = serializers.DateTimeField()
    ends_at = serializers.DateTimeField()
    room = serializers.CharField()
    link = serializers.CharField()
    student = serializers.IntegerField(allow_null=True, help_text="Who has booked it.")


class SittingSerializer(SlotSerializer):
    recused = serializers.BooleanField(help_text="Then you do not sit, and `student` is null.")


class Hour(serializers.TimeField):
    def __init__(self, help_text: str) -> None:
        told = f"{help_text}, as `09:30`, in the campaign’s time zone."
        super().__init__(input_formats=["%H:%M"], help_text=told)


class Venue(Shape):
    room = serializers.CharField(max_length=200, default="", allow_blank=True)
    link = serializers.CharField(
        max_length=1000, default="", allow_blank=True, help_text="To a video call."
    )


class SittingsSerializer(Venue):
    panel = Related(
        lambda campaign: campaign.panels,
        default=None,
        allow_null=True,
        help_text="Or else the whole jury.",
    )
    first_day = serializers.DateField()
    last_day = serializers.DateField(
        default=None, allow_null=True, help_text="Saturdays and Sundays in between are left out."
    )
    opens = Hour("When the first of a day starts")
    closes = Hour("When the last must have ended")
    minutes = serializers.IntegerField(
        min_value=SHORTEST, max_value=LONGEST // timedelta(minutes=1)
    )
    pause = serializers.IntegerField(
        min_value=0, max_value=LONGEST_PAUSE, default=0, help_text="The minutes between two."
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        first, last = attrs.pop("first_day"), attrs.pop("last_day")
        check_days(first, last, timezone.localdate(timezone=self.context["campaign"].zone))
        times = [attrs.pop(name) for name in ("opens", "closes", "minutes", "pause")]
        return attrs | {"sittings": Sittings(first, last or first, *times)}


class SlotsOfferedSerializer(Shape):
    offered = serializers.IntegerField()


class Chosen(Shape):
    slots = serializers.ListField(child=Id(), min_length=1, max_length=services.MOST_AT_ONCE)


class RelocationSerializer(Chosen, Venue):
    pass


class SlotCancellationSerializer(Chosen):
    reason = Reason(default="", allow_blank=True, help_text="The students concerned read it.")


class Slots(StageEndpoint):
    @operation("List slots", CHAIR, gives=SlotSerializer, paged=True)
    def get(self, stage: Stage) -> list[dict[str, object]]:
        slots = self.page(stage.slots.select_related("interview"))
        return [{**vars(slot), "student": _holder(slot)} for slot in slots]

    @operation(
        "Offer slots", CHAIR, takes=SittingsSerializer, gives=SlotsOfferedSerializer, status=201
    )
    def post(self, stage: Stage, **fields: Any) -> dict[str, int]:
        """Cuts these days into slots, and adds all or none. Give a room, a link or both."""
        return {"offered": services.offer_slots(self.user, stage, **fields)}


class Relocation(StageEndpoint):
    @operation("Relocate slots", CHAIR, takes=RelocationSerializer)
    def post(self, stage: Stage, slots: list[int], **venue: str) -> None:
        """Replaces both the room and the link. Those who have booked are told, and their panel."""
        _require_own(stage, slots)
        services.relocate_slots(self.user, stage, slots, **venue)


class Cancellation(StageEndpoint):
    @operation("Cancel slots", CHAIR, takes=SlotCancellationSerializer)
    def post(self, stage: Stage, slots: list[int], reason: str) -> None:
        """A student who has booked one is told, and asked to book another."""
        _require_own(stage, slots)
        services.cancel_slots(self.user, stage, slots, reason=reason)


class Timetable(Endpoint):
    @operation("List your timetable", JURY, gives=SittingSerializer, paged=True)
    def get(self) -> list[dict[str, object]]:
        """The slots of your panels, and of the whole jury."""
        slots = self.page(selectors.timetable_of(self.user, self.campaign))
        out, rows = recused_from(self.user, self.campaign, slots), []
        for slot in slots:
            recused = _holder(slot) in out
            student = None if recused else _holder(slot)
            rows.append({**vars(slot), "student": student, "recused": recused})
        return rows


class Calendar(Endpoint):
    @operation("Download your timetable", JURY, gives=FILE, media="text/calendar")
    def get(self) -> HttpResponse:
        """The booked interviews in which you sit."""
        return download(calendar_of(self.user, self.campaign), "interviews.ics")


def _holder(slot: Slot) -> int | None:
    return slot.interview.student_id if hasattr(slot, "interview") else None


def _require_own(stage: Stage, ids: list[int]) -> None:
    if stage.slots.filter(pk__in=ids).count() < len(set(ids)):
        problem = _("This stage has no slot with this id.")
        raise serializers.ValidationError({"slots": [problem]}, "not-found")
