from typing import NamedTuple

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from rest_framework import serializers

from grants.site.http import download
from jury.api.endpoints import CHAIR, FILE, STUDENT, Endpoint, operation
from jury.api.fields import Id, Reason, Shape
from jury.api.v1.stages import StageEndpoint
from jury.interviews import selectors, services
from students.interviews import calendars
from students.interviews.booking import choose_slot
from students.interviews.models import Interview, Slot
from students.interviews.openings import Openings
from students.interviews.selectors import interviews_of, may_choose
from students.models import Student
from students.selection.models import Stage

BOTH = (*CHAIR, *STUDENT)


class OpeningSerializer(Shape):
    """A slot as a student may know it before they book."""

    id = serializers.IntegerField()
    starts_at = serializers.DateTimeField()
    ends_at = serializers.DateTimeField()
    room = serializers.CharField()
    video_call = serializers.SerializerMethodField()

    def get_video_call(self, slot: Slot) -> bool:
        return bool(slot.link)


class BookedSlotSerializer(OpeningSerializer):
    link = serializers.CharField()


class InterviewSerializer(Shape):
    stage = serializers.IntegerField(source="stage.pk")
    stage_name = serializers.CharField(source="stage.name")
    student = serializers.IntegerField(source="student_id")
    invited_at = serializers.DateTimeField()
    slot = BookedSlotSerializer(allow_null=True)


class IntervieweeSerializer(Shape):
    student = serializers.IntegerField()
    in_stage = serializers.BooleanField(help_text="If not, they have left it since the invitation.")
    invited_at = serializers.DateTimeField(allow_null=True)
    asked_at = serializers.DateTimeField(allow_null=True, help_text="When last asked to book.")
    slot = serializers.IntegerField(source="slot_id", allow_null=True)


class BookingSerializer(Shape):
    slot = Id()


class UnbookingSerializer(Shape):
    reason = Reason(default="", allow_blank=True, help_text="The student reads it.")


class AskedToBookSerializer(Shape):
    mailed = serializers.IntegerField()


class Seat(NamedTuple):
    stage: Stage
    student: Student


class OwnInterviews(Endpoint):
    @operation("List your interviews", STUDENT, gives=InterviewSerializer, paged=True)
    def get(self) -> list[Interview]:
        """Those to which you are invited, whether or not you have booked."""
        return self.page(interviews_of(self.own_student()))


class Interviewees(StageEndpoint):
    @operation("List the students to interview", CHAIR, gives=IntervieweeSerializer, paged=True)
    def get(self, stage: Stage) -> list[dict[str, object]]:
        """Those who have reached the stage, and those who were invited to it."""
        in_stage = set(selectors.candidates(stage).values_list("pk", flat=True))
        ids = self.page(sorted(in_stage.union(stage.interviews.values_list("student", flat=True))))
        known = {each.student_id: vars(each) for each in stage.interviews.filter(student__in=ids)}
        return [{**known.get(pk, {}), "student": pk, "in_stage": pk in in_stage} for pk in ids]


class Invitation(StageEndpoint):
    @operation("Invite students to book", CHAIR, takes=Shape, gives=AskedToBookSerializer)
    def post(self, stage: Stage) -> dict[str, int]:
        """Tells each, once, that they have reached the stage. It cannot be taken back."""
        return {"mailed": services.invite(self.user, stage)}


class Reminder(StageEndpoint):
    @operation("Remind students to book", CHAIR, takes=Shape, gives=AskedToBookSerializer)
    def post(self, stage: Stage) -> dict[str, int]:
        """Nobody is asked twice within an hour."""
        return {"mailed": services.remind(self.user, stage)}


class InterviewEndpoint(Endpoint):
    def find(self, stage_id: int, student_id: int) -> Seat:
        """To a student, a stage exists only once they are invited to it."""
        student = self.student(student_id)
        if self.acts_as(CHAIR):
            return Seat(get_object_or_404(self.campaign.stages, pk=stage_id), student)
        return Seat(get_object_or_404(interviews_of(student), stage__pk=stage_id).stage, student)

    def interview(self, seat: Seat) -> Interview:
        return get_object_or_404(seat.stage.interviews, student=seat.student)


class OneInterview(InterviewEndpoint):
    @operation("Read an interview", BOTH, gives=InterviewSerializer)
    def get(self, seat: Seat) -> Interview:
        return self.interview(seat)

    @operation("Book an interview", BOTH, takes=BookingSerializer, gives=InterviewSerializer)
    def put(self, seat: Seat, slot: int) -> Interview:
        """Or move it: if that is refused, the student keeps their slot. They and the panel are
        mailed. Safe to send twice."""
        if self.acts_as(CHAIR):
            services.book_for(self.user, seat.stage, seat.student, slot)
        else:
            choose_slot(self.user, seat.student, seat.stage, slot)
        return self.interview(seat)


class OpenSlots(InterviewEndpoint):
    @operation("List the slots open to a student", BOTH, gives=OpeningSerializer, paged=True)
    def get(self, seat: Seat) -> list[Slot]:
        """The chair gets those of every panel, not only of the one that is assigned."""
        chairs, openings = self.acts_as(CHAIR), Openings(seat.stage, [seat.student])
        choosing = chairs or may_choose(self.interview(seat))
        return self.page([*openings.open_to(seat.student, any_panel=chairs)] if choosing else [])


class Unbooking(InterviewEndpoint):
    @operation("Cancel a booking", CHAIR, takes=UnbookingSerializer)
    def post(self, seat: Seat, reason: str) -> None:
        """The slot stays on offer. The student is told, and asked to book again if still in."""
        services.cancel_booking(self.user, seat.stage, seat.student, reason=reason)


class Calendar(InterviewEndpoint):
    @operation("Download an interview", BOTH, gives=FILE, media="text/calendar")
    def get(self, seat: Seat) -> HttpResponse:
        """The student’s calendar file, once a slot is booked."""
        interview = self.interview(seat)
        if interview.slot is None:
            raise Http404
        event = calendars.Event(interview, interview.slot)
        return download(calendars.for_student(self.campaign, event), calendars.FILENAME)
