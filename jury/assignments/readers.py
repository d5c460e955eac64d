"""Jurors and panels alike, as those to whom an application can be assigned."""

from collections.abc import Collection
from dataclasses import dataclass

from grants.campaigns.models import Campaign
from jury.scoring.recusal import Sight, panel_of
from students.selection.models import Assignment, Stage


@dataclass(frozen=True, eq=False)
class Reader:
    name: str
    sights: dict[int, Sight]
    """By the id of each juror that it stands for."""
    member_id: int | None = None
    panel_id: int | None = None

    def __str__(self) -> str:
        return self.name

    @property
    def key(self) -> str:
        return key_of(self.member_id, self.panel_id)

    def unrecused(self, student_id: int, topics: Collection[int]) -> int:
        """How many of its jurors can score the whole application."""
        return sum(
            student_id not in sight.hidden_students and sight.hidden_topics.isdisjoint(topics)
            for sight in self.sights.values()
        )

    def can_score(self, student_id: int, topics: Collection[int]) -> bool:
        """Whether one of its jurors can score at least a part of it."""
        return any(
            sight.sees(student_id, topic) for sight in self.sights.values() for topic in topics
        )

    def assignment(self, student_id: int, stage: Stage | None) -> Assignment:
        return Assignment(
            student_id=student_id, stage=stage, member_id=self.member_id, panel_id=self.panel_id
        )


def key_of(member_id: int | None, panel_id: int | None) -> str:
    return f"juror-{member_id}" if member_id else f"panel-{panel_id}"


def readers_of(campaign: Campaign) -> dict[str, Reader]:
    """By key: the panels, then the jurors."""
    sights, members = panel_of(campaign), campaign.members.select_related("user")
    readers = [
        Reader(
            panel.name,
            {m.user_id: sights[m.user_id] for m in panel.members.all() if m.user_id in sights},
            panel_id=panel.pk,
        )
        for panel in campaign.panels.prefetch_related("members")
    ]
    readers += [
        Reader(str(m), {m.user_id: sights[m.user_id]}, member_id=m.pk)
        for m in members
        if m.user_id in sights
    ]
    return {reader.key: reader for reader in readers}
