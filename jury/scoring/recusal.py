"""Which scores and values a jury member may see, and where their own scores count."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db.models import Q
from django.db.models.expressions import RawSQL

from grants.accounts.models import User
from grants.campaigns.access import JURY, is_chair, require
from grants.campaigns.models import Campaign
from jury.scoring.blind import NO_VEIL, Veil, is_blind, veil_of
from jury.scoring.models import Criterion, Rules, Score
from students.models import Candidacy
from students.selection.models import Stage

LONG_LIST = 100


@dataclass(frozen=True)
class Sight:
    """Recusal hides students and topics for good; blind scoring veils them for a while."""

    hidden_students: frozenset[int] = frozenset()
    hidden_topics: frozenset[int] = frozenset()
    veil: Veil = NO_VEIL

    @property
    def whole(self) -> bool:
        """Only then may they see a total, a gain, a forecast or anything else made of values."""
        return not (self.hidden_students or self.hidden_topics or self.blind)

    @property
    def blind(self) -> bool:
        return self.veil != NO_VEIL

    def sees(self, student_id: int | None, topic_id: int | None) -> bool:
        return not (
            self.is_recused(student_id, topic_id)
            or student_id in self.veil.students
            or topic_id in self.veil.topics
        )

    def is_recused(self, student_id: int | None, topic_id: int | None) -> bool:
        return student_id in self.hidden_students or topic_id in self.hidden_topics

    def hidden(self, student: str = "student", topic: str = "topic") -> Q:
        """What a query must exclude, given the names of its two fields."""
        students, topics = (
            self.hidden_students | self.veil.students,
            self.hidden_topics | self.veil.topics,
        )
        return Q((f"{student}__in", _listed(students))) | Q((f"{topic}__in", _listed(topics)))


def _listed(ids: frozenset[int]) -> frozenset[int] | RawSQL:
    """Django would look at each of thousands of ids, each time that a query is built on them."""
    return RawSQL(",".join(f"{pk:d}" for pk in ids), []) if len(ids) > LONG_LIST else ids


WHOLE = Sight()

# By the id of each member of the jury, the pairs in whose value their scores count.
Panel = dict[int, Sight]


def sight_of(user: User, campaign: Campaign) -> Sight:
    """A chair checks and launches the whole campaign, so sees it all, even where recused."""
    if is_chair(user, campaign):
        return WHOLE
    sight = recusal_of(user, campaign)
    if not is_blind(campaign):
        return sight
    # A value is made of every stage's marks, so what one of them veils is veiled.
    veils = [
        veil_of(user, campaign, stage, sight.hidden_topics) for stage in stages_or_none(campaign)
    ]
    students = frozenset().union(*(veil.students for veil in veils))
    topics = frozenset().union(*(veil.topics for veil in veils))
    return replace(sight, veil=Veil(students, topics))


def sight_in(user: User, campaign: Campaign, stage: Stage | None) -> Sight:
    """For the scores, marks and comments of one stage."""
    return WHOLE if is_chair(user, campaign) else scorers_sight(user, campaign, stage)


def scorers_sight(
    user: User, campaign: Campaign, stage: Stage | None, only: int | None = None
) -> Sight:
    """Beside the form, where a chair too is one juror among others."""
    sight = recusal_of(user, campaign)
    if not is_blind(campaign):
        return sight
    return replace(sight, veil=veil_of(user, campaign, stage, sight.hidden_topics, only))


def stages_or_none(campaign: Campaign) -> Sequence[Stage | None]:
    """A campaign without stages is scored as if in one."""
    stages: list[Stage | None] = [*campaign.stages.all()]
    return stages or [None]


def require_whole_sight(user: User, campaign: Campaign) -> None:
    """For whatever is made of many values, and so tells of each."""
    require(user, campaign, *JURY)
    if not sight_of(user, campaign).whole:
        raise PermissionDenied


def recusal_of(user: User, campaign: Campaign) -> Sight:
    """What this person may score."""
    return _recusals(campaign, [user.pk])[user.pk]


def panel_of(campaign: Campaign, stage: Stage | None = None) -> Panel:
    """Today's jury until the stage closes or offers are launched; then the jury as it was."""
    if stage:
        return _at_close(panel_of(campaign), stage)
    frozen = Rules.of(campaign).frozen_panel
    if frozen is None:
        return _recusals(campaign, list(campaign.members.values_list("user", flat=True)))
    return _thawed(frozen)


def panels_by_stage(campaign: Campaign, stages: Iterable[Stage]) -> dict[int | None, Panel]:
    panel = panel_of(campaign)
    return {None: panel, **{stage.pk: _at_close(panel, stage) for stage in stages}}


def freeze_panel(campaign: Campaign) -> None:
    """Keep a later conflict, or a change of the jury, from moving any value."""
    seats = _frozen(panel_of(campaign))
    Rules.objects.update_or_create(campaign=campaign, defaults={"frozen_panel": seats})


def freeze_stage_panel(stage: Stage, students: Collection[int]) -> None:
    """The same for these students' marks, as the stage closes. Those who read may then leave."""
    today, panel = panel_of(stage.campaign), panel_of(stage.campaign, stage)
    for pk in panel.keys() & today.keys():
        recused = panel[pk].hidden_students | today[pk].hidden_students.intersection(students)
        panel[pk] = replace(panel[pk], hidden_students=recused)
    scorers = Score.objects.filter(criterion__stage=stage).values_list("juror", flat=True)
    left = set(scorers.distinct()) - panel.keys()
    stage.frozen_panel = {"seats": _frozen(panel), "left": sorted(left)}
    stage.save(update_fields=["frozen_panel"])


def _at_close(today: Panel, stage: Stage) -> Panel:
    """Whoever has joined since can only have scored the students who came late."""
    if stage.frozen_panel is None:
        return today
    joined = {pk: sight for pk, sight in today.items() if pk not in stage.frozen_panel["left"]}
    return joined | _thawed(stage.frozen_panel["seats"])


def _frozen(panel: Panel) -> list[dict[str, Any]]:
    return [
        {"juror": pk, "students": sorted(s.hidden_students), "topics": sorted(s.hidden_topics)}
        for pk, s in panel.items()
    ]


def _thawed(seats: list[dict[str, Any]]) -> Panel:
    return {s["juror"]: Sight(frozenset(s["students"]), frozenset(s["topics"])) for s in seats}


def discounted_in(campaign: Campaign, student: str = "student", topic: str = "topic") -> Q:
    """The scores that do not count, each by the panel of its own stage."""
    closed = list(campaign.stages.exclude(closed_at=None))
    panels = panels_by_stage(campaign, closed)
    condition = discounted(panels[None], student, topic)
    for stage in closed:
        of_stage = Q(criterion__in=stage.criteria.all())
        condition = (~of_stage & condition) | (
            of_stage & discounted(panels[stage.pk], student, topic)
        )
    return condition


def discounted(panel: Panel, student: str = "student", topic: str = "topic") -> Q:
    """The scores that do not count: those of a recused juror, or of one who has left."""
    condition = ~Q(juror__in=list(panel))
    for juror_id, sight in panel.items():
        if not sight.whole:
            condition |= Q(juror=juror_id) & sight.hidden(student, topic)
    return condition


def _recusals(campaign: Campaign, user_ids: Collection[int]) -> Panel:
    students: dict[int, set[int]] = {pk: set() for pk in user_ids}
    topics: dict[int, set[int]] = {pk: set() for pk in user_ids}
    for conflict in campaign.conflicts.filter(juror__in=user_ids):
        if conflict.student_id:
            students[conflict.juror_id].add(conflict.student_id)
        if conflict.topic_id:
            topics[conflict.juror_id].add(conflict.topic_id)
    if Rules.of(campaign).recuse_supervisors:
        supervised = campaign.topics.filter(supervisor__user__in=user_ids)
        for user_id, topic_id in supervised.values_list("supervisor__user", "pk"):
            topics[user_id].add(topic_id)
    if scores_students(campaign):
        # A student's record is part of all their values, so any of them tells of the hidden one.
        applicants = _applicants(set().union(*topics.values()))
        for pk in user_ids:
            students[pk].update(*(applicants[topic_id] for topic_id in topics[pk]))
    return {pk: Sight(frozenset(students[pk]), frozenset(topics[pk])) for pk in user_ids}


def scores_students(campaign: Campaign) -> bool:
    """Whether recusal from a topic extends to its applicants."""
    by_criteria = campaign.scoring == Campaign.Scoring.CRITERIA
    return by_criteria and campaign.criteria.filter(about=Criterion.About.STUDENT).exists()


def _applicants(topic_ids: Collection[int]) -> defaultdict[int, list[int]]:
    applicants = defaultdict(list)
    pairs = Candidacy.objects.filter(topic__in=topic_ids)
    for topic_id, student_id in pairs.values_list("topic", "student"):
        applicants[topic_id].append(student_id)
    return applicants
