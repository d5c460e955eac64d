"""Which slots of a stage a student can take. Pages and bookings ask the same question."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from enum import Enum, auto
from functools import cached_property

from django.db.models import QuerySet
from django.utils import timezone

from students.interviews.benches import Benches
from students.interviews.diary import Diary
from students.interviews.models import Interview, Slot
from students.models import Student
from students.selection.models import Assignment, Stage


class Obstacle(Enum):
    OTHER_PANEL = auto()  # the application is assigned to another
    RECUSED = auto()  # all who would sit
    PANEL_BUSY = auto()
    STUDENT_BUSY = auto()


def free_slots(stage: Stage) -> QuerySet[Slot]:
    return stage.slots.filter(interview=None, starts_at__gt=timezone.now())


class Openings:
    def __init__(self, stage: Stage, students: Sequence[Student]) -> None:
        self.stage = stage
        ids = [student.pk for student in students]
        self.benches = Benches(stage.campaign, ids)
        accounts = {student.user_id for student in students if student.user_id}
        self._diary = Diary(self.benches.of_panel(None) | accounts)
        held = Interview.objects.filter(stage=stage, student__in=ids)
        self._held = dict(held.values_list("student", "slot"))
        self._panels: defaultdict[int, set[int]] = defaultdict(set)
        assigned = Assignment.objects.filter(stage=stage, student__in=ids, panel__isnull=False)
        for student_id, panel_id in assigned.values_list("student", "panel"):
            self._panels[student_id].add(panel_id)

    @cached_property
    def free(self) -> list[Slot]:
        return list(free_slots(self.stage).select_related("panel"))

    def open_to(self, student: Student, *, any_panel: bool = False) -> Iterator[Slot]:
        return (slot for slot in self.free if not self.obstacle(student, slot, any_panel=any_panel))

    def obstacle(self, student: Student, slot: Slot, *, any_panel: bool) -> Obstacle | None:
        """The slot that they hold is no obstacle: they would leave it."""
        held, panels = self._held.get(student.pk), self._panels[student.pk]
        if panels and slot.panel_id and slot.panel_id not in panels and not any_panel:
            return Obstacle.OTHER_PANEL
        if not self.benches.sitting(slot, student.pk):
            return Obstacle.RECUSED
        if any(self._diary.is_busy(pk, slot, held) for pk in self.benches.of_panel(slot.panel_id)):
            return Obstacle.PANEL_BUSY
        if self._diary.is_busy(student.user_id, slot, held):
            return Obstacle.STUDENT_BUSY
        return None
