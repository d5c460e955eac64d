"""Who goes through a stage: by its rules, then as the chair amended that."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from jury.stages.marks import Grade, Tally, grade
from students.selection.models import Passage, Stage

Result = Passage.Result


@dataclass
class StageList:
    stage: Stage
    tallies: Mapping[int, Tally]

    @cached_property
    def amended(self) -> dict[int, bool]:
        return dict(self.stage.amendments.values_list("student", "through"))

    @cached_property
    def settled(self) -> dict[int, str]:
        return dict(self.stage.passages.values_list("student", "result"))

    @cached_property
    def pending(self) -> list[int]:
        """Everyone until the stage closes; after that, those who came late."""
        return [pk for pk in self.tallies if pk not in self.settled]

    @cached_property
    def results(self) -> dict[int, str | None]:
        """As they are, or would be if it closed now. None for want of a mark."""
        last = self._last_through()
        return {pk: self.settled.get(pk) or self._result(pk, last) for pk in self.tallies}

    @cached_property
    def unmarked(self) -> list[int]:
        """The students for whom the stage cannot close yet."""
        return [pk for pk in self.pending if self._lacks_a_mark(pk)]

    def fails(self, mark: Grade | None) -> bool:
        return mark is not None and self._pass_mark is not None and mark < self._pass_mark

    def topics_through(self) -> dict[int, list[int]]:
        """Each student on the list, with the topics on which they go on."""
        return {
            pk: [pair.topic_id for pair in self.tallies[pk].pairs if not self.fails(pair.mark)]
            for pk, result in self.results.items()
            if result == Result.THROUGH
        }

    @cached_property
    def _pass_mark(self) -> Grade | None:
        return (
            None
            if self.stage.pass_mark is None
            else grade(*self.stage.pass_mark.as_integer_ratio())
        )

    def _last_through(self) -> Grade | None:
        """Whoever has this mark goes through too. None if there is room for all."""
        room = self.stage.lets_through
        marks = [t.best for t in self.tallies.values() if t.best is not None] if room else []
        return sorted(marks, reverse=True)[room - 1] if room and len(marks) > room else None

    def _result(self, student_id: int, last: Grade | None) -> str | None:
        tally, amended = self.tallies[student_id], self.amended.get(student_id)
        if amended is False:
            return Result.REMOVED
        if self.fails(tally.best) and tally.pairs[-1].mark is not None:
            return Result.BELOW_PASS_MARK
        if amended or not self.stage.sifts:
            return Result.THROUGH
        if tally.best is None or self.fails(tally.best):
            return None
        return Result.THROUGH if last is None or tally.best >= last else Result.NOT_SHORTLISTED

    def _lacks_a_mark(self, student_id: int) -> bool:
        pairs, amended = self.tallies[student_id].pairs, self.amended.get(student_id)
        if pairs[-1].mark is not None or amended is False:
            return False
        if self.stage.sifts and not amended:
            return True
        return bool(self.stage.weight) and any(p.mark is None and not p.overridden for p in pairs)
