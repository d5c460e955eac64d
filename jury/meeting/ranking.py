"""The candidates as one member of the jury may see them. A rank counts no one who is hidden."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from statistics import fmean
from typing import NamedTuple

from grants.accounts.models import User
from grants.campaigns.models import Campaign, Topic
from jury.comments.models import Comment
from jury.scoring.disagreements import wide_gap
from jury.scoring.means import Scoresheet, rounded, weighted_mean
from jury.scoring.models import Criterion, Rules
from jury.scoring.opinions import comments_on
from jury.scoring.recusal import sight_in, sight_of, stages_or_none
from jury.stages.marks import Marked, shown, tallies_of
from jury.stages.rows import Place, ranked
from students.models import Student
from students.selection.models import Passage, Stage

# A juror is called harsh or generous from this share of the scale, over so many applications.
MARKED_LEANING, FEWEST_SHARED = 0.05, 3


@dataclass(frozen=True)
class Candidate:
    rank: int | None
    student: Student
    topic: Topic
    figure: Decimal | None
    """What they are ranked by."""
    overridden: bool
    marks: list[Decimal | None]
    """In each column."""
    spread: Decimal
    disputed: bool
    comments: list[Comment]
    result: Passage.Result | None


class Leaning(NamedTuple):
    juror: User
    gap: Decimal
    applications: int
    verdict: str  # "harsh", "generous" or nothing


class Ranking:
    """By the mark in a stage or, without one, by the value."""

    def __init__(self, user: User, campaign: Campaign, stage: Stage | None) -> None:
        self.user, self.campaign, self.stage = user, campaign, stage
        self.sight = sight_in(user, campaign, stage) if stage else sight_of(user, campaign)
        self.tallies = tallies_of(campaign, stage)
        self.best: dict[int, Marked] = {}
        whole = self.sight.whole
        for pk, tally in self.tallies.items():
            for pair in tally.pairs if whole or self.sight.sees(pk, None) else ():
                if whole or self.sight.sees(pk, pair.topic_id):
                    self.best[pk] = pair
                    break
        self.stages = list(campaign.stages.all())
        criteria = campaign.criteria.filter(stage=stage) if stage else campaign.criteria.all()
        self.criteria = list(criteria)

    @property
    def columns(self) -> list[Stage] | list[Criterion]:
        """The parts of the figure: the stages of a value, or the criteria of a mark."""
        return self.stages if self.stages and not self.stage else self.criteria

    def places(self) -> list[Place]:
        return ranked({pk: pair.mark for pk, pair in self.best.items()})

    def candidates(self, places: Iterable[Place]) -> list[Candidate]:
        campaign, ranks = self.campaign, {pk: rank for rank, pk in places}
        keys = {pk: (pk, self.best[pk].topic_id) for pk in ranks}
        sheet, wide = Scoresheet(campaign, keys.values()), wide_gap(campaign)
        students = campaign.students.select_related("user").in_bulk(ranks)
        topics = campaign.topics.defer("description").in_bulk({key[1] for key in keys.values()})
        comments = defaultdict(list)
        for stage in [self.stage] if self.stage else stages_or_none(campaign):
            panel = sheet.panels[stage.pk if stage else None]
            for comment in comments_on(list(ranks), stage, self.sight, panel):
                comments[comment.student_id].append(comment)
        passages = Passage.objects.filter(stage=self.stage, student__in=list(ranks))
        results = {passage.student_id: Passage.Result(passage.result) for passage in passages}
        return [
            Candidate(
                ranks[pk],
                students[pk],
                topics[key[1]],
                shown(self.best[pk].mark),
                overridden=self.best[pk].overridden and not self.stage,
                marks=[_part(sheet, column, *key) for column in self.columns],
                spread=(spread := sheet.spread(*key, self.criteria)),
                disputed=spread > wide,
                comments=comments[pk],
                result=results.get(pk),
            )
            for pk, key in keys.items()
        ]

    def leanings(self) -> list[Leaning]:
        """Each juror against those who scored the same applications, the harshest first."""
        gaps, whole = defaultdict(list), self.sight.whole
        for pk in self.best:
            tally = self.tallies[pk]
            if whole or all(self.sight.sees(pk, pair.topic_id) for pair in tally.pairs):
                for juror_id, gap in tally.leanings:
                    gaps[juror_id].append(gap)
        marked, found = MARKED_LEANING * Rules.of(self.campaign).top_score, []
        for juror in User.objects.filter(pk__in=list(gaps)).order_by("pk"):
            gap, count = fmean(gaps[juror.pk]), len(gaps[juror.pk])
            verdict = "harsh" if gap < 0 else "generous"
            notable = abs(gap) >= marked and count >= FEWEST_SHARED
            found.append(
                Leaning(juror, round(Decimal(gap), 2) + 0, count, verdict if notable else "")
            )
        return sorted(found, key=lambda leaning: leaning.gap)


def _part(
    sheet: Scoresheet, column: Stage | Criterion, student_id: int, topic_id: int
) -> Decimal | None:
    if isinstance(column, Stage):
        return rounded(sheet.mark(column, student_id, topic_id))
    return weighted_mean([(1, sheet.counted(column, student_id, topic_id))])
