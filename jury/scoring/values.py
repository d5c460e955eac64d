"""The value of each pair. Callers show one only to someone whose Sight allows it."""

from decimal import Decimal

from django.db.models import BigIntegerField, Exists, ExpressionWrapper, OuterRef, Q, QuerySet

from grants.campaigns.models import Campaign
from jury.scoring.means import Scoresheet
from jury.scoring.models import Criterion, Score
from jury.scoring.recusal import WHOLE, Sight, discounted_in
from students.models import Candidacy
from students.selection.selectors import pairs_still_in


def by_criteria(campaign: Campaign) -> bool:
    return campaign.scoring == Campaign.Scoring.CRITERIA


def pairs_of(campaign: Campaign) -> QuerySet[Candidacy]:
    return Candidacy.objects.filter(student__campaign=campaign)


def pairs_in_play(campaign: Campaign, sight: Sight = WHOLE) -> QuerySet[Candidacy]:
    """The pairs that need a value."""
    return pairs_still_in(campaign).exclude(sight.hidden())


def scores_in_play(campaign: Campaign) -> list[QuerySet[Score]]:
    """The scores and abstentions that count for a pair in play, in a query for each kind."""
    pairs = pairs_in_play(campaign)
    needed = {
        Criterion.About.STUDENT: Q(student__in=pairs.values("student")),
        Criterion.About.TOPIC: Q(topic__in=pairs.values("topic")),
        Criterion.About.PAIR: on_one_of(pairs),
    }
    scores = Score.objects.exclude(discounted_in(campaign))
    return [
        scores.filter(condition, criterion__in=campaign.criteria.filter(about=about))
        for about, condition in needed.items()
    ]


def on_one_of(pairs: QuerySet[Candidacy]) -> Q:
    return Q(Exists(pairs.filter(student=OuterRef("student"), topic=OuterRef("topic"))))


def pair_values(campaign: Campaign) -> dict[tuple[int, int], Decimal | None]:
    """The value of every (student id, topic id); None where there is none yet."""
    entered = pairs_of(campaign).values_list("student", "topic", "value")
    if not by_criteria(campaign):
        return {(s, t): value for s, t, value in entered}
    sheet = Scoresheet(campaign)
    return {(s, t): sheet.mean(s, t) if value is None else value for s, t, value in entered}


def count_unvalued(campaign: Campaign, sight: Sight = WHOLE) -> int:
    """Pass the reader's sight: even a count tells whether a hidden pair has been valued."""
    return unvalued_pairs(campaign, sight).count()


def unvalued_pairs(campaign: Campaign, sight: Sight = WHOLE) -> QuerySet[Candidacy]:
    """The pairs in play to which `pair_values` gives None, found by the database."""
    pairs = pairs_in_play(campaign, sight).filter(value=None)
    if not by_criteria(campaign):
        return pairs
    counted = (
        Score.objects.filter(points__isnull=False)
        .alias(
            pair_student=ExpressionWrapper(OuterRef("student"), BigIntegerField()),
            pair_topic=ExpressionWrapper(OuterRef("topic"), BigIntegerField()),
        )
        .exclude(discounted_in(campaign, "pair_student", "pair_topic"))
    )
    if campaign.stages.filter(weight__gt=0, criteria=None).exists():
        return pairs
    return lacking(pairs, counted, list(campaign.criteria.exclude(stage__weight=0)))


def lacking(
    pairs: QuerySet[Candidacy], scores: QuerySet[Score], criteria: list[Criterion]
) -> QuerySet[Candidacy]:
    """The pairs on which, for one of these criteria, none of these scores bears."""
    if not criteria:
        return pairs
    # A union, since PostgreSQL would run an OR of these tests again for every pair.
    first, *others = (
        pairs.filter(~Exists(_bearing(scores, criterion))).values("pk") for criterion in criteria
    )
    return Candidacy.objects.filter(pk__in=first.union(*others, all=True))


def _bearing(scores: QuerySet[Score], criterion: Criterion) -> QuerySet[Score]:
    """For a subquery: the scores on this criterion that bear on the outer query's pair."""
    student = Q(student=None if criterion.about == Criterion.About.TOPIC else OuterRef("student"))
    topic = Q(topic=None if criterion.about == Criterion.About.STUDENT else OuterRef("topic"))
    return scores.filter(student, topic, criterion=criterion)
