"""What is being scored now, and by whom."""

from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import NamedTuple

from django.db.models import Count, Q, QuerySet

from grants.campaigns.models import Campaign
from jury.scoring.blind import settled_topics
from jury.scoring.memory import remembered
from jury.scoring.models import Criterion, Rules, Score
from jury.scoring.recusal import Panel, Sight, discounted, panel_of, stages_or_none
from jury.scoring.values import on_one_of
from students.models import Candidacy
from students.selection.models import Assignment, Stage
from students.selection.selectors import pairs_awaiting

About = Criterion.About
Due = dict[str, dict[int, int]]  # by "topic" or "student", then by id: a number of scores
Given = dict[int, dict[int, int]]  # by the id of a topic or student, then by juror


@dataclass(frozen=True)
class Workload:
    """One juror's, in one round. An abstention counts as given."""

    due: Due
    given: Due

    @property
    def scores_due(self) -> int:
        return sum(sum(due.values()) for due in self.due.values())

    @property
    def scores_given(self) -> int:
        return sum(
            n for kind, due in self.due.items() for pk, n in self.given[kind].items() if pk in due
        )

    def unfinished(self, kind: str) -> list[int]:
        given = self.given[kind]
        return [pk for pk, due in self.due[kind].items() if given.get(pk, 0) < due]


class File(NamedTuple):
    """An application that awaits scores."""

    topics: list[int]
    given: dict[int, int]
    """By juror, how many of its scores they have given."""


@dataclass
class Round:
    """A stage, or a whole campaign that has none."""

    campaign: Campaign
    stage: Stage | None
    remembers: bool = False

    @cached_property
    def criteria(self) -> list[Criterion]:
        return list(self.campaign.criteria.filter(stage=self.stage))

    @cached_property
    def deadline(self) -> date | None:
        return (self.stage or Rules.of(self.campaign)).scores_due

    @cached_property
    def pairs(self) -> QuerySet[Candidacy]:
        """Those that need scores. A student whom the chair took off the list needs no more."""
        pairs = pairs_awaiting(self.campaign, self.stage)
        if self.stage is None:
            return pairs
        return pairs.exclude(
            student__in=self.stage.amendments.filter(through=False).values("student")
        )

    @cached_property
    def topics_by_student(self) -> dict[int, list[int]]:
        return {pk: self.files[pk].topics for pk in sorted(self.files)}

    @cached_property
    def files(self) -> dict[int, File]:
        if not self.remembers:
            return self._files(None)
        return remembered(self.campaign, ("files", self.stage and self.stage.pk), self._files)

    @property
    def assignments(self) -> QuerySet[Assignment]:
        return Assignment.objects.filter(student__campaign=self.campaign, stage=self.stage)

    def assigned_to(self, juror_id: int) -> QuerySet[Assignment]:
        panels = self.campaign.panels.filter(members__user=juror_id)
        seat = self.campaign.members.filter(user=juror_id)
        return self.assignments.filter(Q(member__in=seat) | Q(panel__in=panels))

    def pairs_of(self, juror_id: int) -> QuerySet[Candidacy]:
        if not self.assignments.exists():
            return self.pairs
        return self.pairs.filter(student__in=self.assigned_to(juror_id).values("student"))

    @cached_property
    def assignment_rows(self) -> list[tuple[int, int | None, int | None]]:
        return list(self.assignments.values_list("student", "member", "panel").distinct())

    @cached_property
    def shares(self) -> dict[int, set[int]] | None:
        """The students assigned to each juror; None where everyone scores everything."""
        if not self.assignment_rows:
            return None
        jurors = dict(self.campaign.members.values_list("pk", "user"))
        sitting: dict[int | None, list[int]] = defaultdict(list)
        for panel, seat in self.campaign.panels.values_list("pk", "members"):
            sitting[panel] += [seat] if seat else []
        shares: dict[int, set[int]] = {pk: set() for pk in jurors.values()}
        for student_id, member_id, panel_id in self.assignment_rows:
            for pk in [member_id] if member_id else sitting[panel_id]:
                shares[jurors[pk]].add(student_id)
        return shares

    def workload(self, juror_id: int, sight: Sight) -> Workload:
        due, panel = self._due(_by_student(self.pairs_of(juror_id)), sight), {juror_id: sight}
        given = {
            kind: {pk: own[juror_id] for pk, own in self._given(kind, panel).items()}
            for kind in due
        }
        return Workload(due, given)

    def workloads(self, panel: Panel) -> dict[int, Workload]:
        everything = self.topics_by_student
        given: dict[int, Due] = defaultdict(lambda: {"topic": {}, "student": {}})
        students = {pk: file.given for pk, file in self.files.items()}
        for kind, counts in [("topic", self._given("topic", panel)), ("student", students)]:
            for pk, by_juror in counts.items():
                for juror_id, count in by_juror.items():
                    given[juror_id][kind][pk] = count
        if self.shares is None:
            due = {sight: self._due(everything, sight) for sight in set(panel.values())}
            return {pk: Workload(due[sight], given[pk]) for pk, sight in panel.items()}
        shares = {
            pk: {s: everything[s] for s in sorted(self.shares.get(pk, ())) if s in everything}
            for pk in panel
        }
        return {pk: Workload(self._due(shares[pk], panel[pk]), given[pk]) for pk in panel}

    @cached_property
    def _settled_topics(self) -> set[int]:
        return settled_topics(self.stage) if self.stage and self.stage.closed_at else set()

    def _due(self, share: dict[int, list[int]], sight: Sight) -> Due:
        kinds, hidden = Counter(c.about for c in self.criteria), sight.hidden_topics
        once, each = kinds[About.STUDENT], kinds[About.PAIR]
        students = {}
        for pk, own in share.items() if once or each else ():
            seen = len(set(own) - hidden) if hidden else len(own)
            if seen and pk not in sight.hidden_students:
                students[pk] = once + each * seen
        topics = []
        if kinds[About.TOPIC]:
            topics = sorted(set().union(*share.values()) - hidden - self._settled_topics)
        return {"topic": dict.fromkeys(topics, kinds[About.TOPIC]), "student": students}

    def _files(self, only: Collection[int] | None) -> dict[int, File]:
        pairs = self.pairs if only is None else self.pairs.filter(student__in=only)
        given = self._given("student", panel_of(self.campaign), only)
        return {pk: File(own, given.get(pk, {})) for pk, own in _by_student(pairs).items()}

    def _given(self, kind: str, panel: Panel, only: Collection[int] | None = None) -> Given:
        given: Given = defaultdict(dict)
        kinds = {About.TOPIC} if kind == "topic" else {About.STUDENT, About.PAIR}
        for about in kinds.intersection(criterion.about for criterion in self.criteria):
            scores = Score.objects.filter(
                criterion__in=[c for c in self.criteria if c.about == about], juror__in=list(panel)
            )
            if about == About.PAIR:
                scores = scores.filter(on_one_of(self.pairs)).exclude(discounted(panel))
            if only is not None:
                scores = scores.filter(student__in=only)
            for juror_id, pk, count in scores.values_list("juror", kind).annotate(Count("pk")):
                given[pk][juror_id] = given[pk].get(juror_id, 0) + count
        return given


def rounds_of(campaign: Campaign) -> list[Round]:
    """The first open stage; before it, any closed one that a student has reached late."""
    rounds = [Round(campaign, stage, remembers=True) for stage in stages_or_none(campaign)]
    return [each for each in rounds if each.stage is None or _has_pairs(each)]


def _has_pairs(each: Round) -> bool:
    """Asked for any one pair, PostgreSQL would walk through those of all earlier campaigns."""
    some = list(each.campaign.students.order_by().values_list("pk", flat=True)[:100])
    return each.pairs.filter(student__in=some).exists() or each.pairs.count() > 0


def _by_student(pairs: QuerySet[Candidacy]) -> dict[int, list[int]]:
    topics = defaultdict(list)
    for student_id, topic_id in pairs.order_by("student", "topic").values_list("student", "topic"):
        topics[student_id].append(topic_id)
    return dict(topics)
