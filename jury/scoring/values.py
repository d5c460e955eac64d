"""The value of each pair. Callers show one only to someone whose Sight allows it."""

from decimal import Decimal

from django.db.models import BigIntegerField, Exists, ExpressionWrapper, OuterRef, Q, QuerySet

from grants.campaigns.models import Campaign, Topic
from jury.scoring.means import Scoresheet
from jury.scoring.models import Criterion, Score
from jury.scoring.recusal import WHOLE, Panel, Sight, discounted, panel_of
from students.models import Candidacy

IN_PLAY = Q(eligible=True, student__eligible=True, topic__status=Topic.Status.APPROVED)


def by_criteria(campaign: Campaign) -> bool:
    return campaign.scoring == Campaign.Scoring.CRITERIA


def pairs_of(campaign: Campaign) -> QuerySet[Candidacy]:
    return Candidacy.objects.filter(student__campaign=campaign)


def pairs_in_play(campaign: Campaign, sight: Sight = WHOLE) -> QuerySet[Candidacy]:
    """The pairs that need a value: eligible, of eligible students, on approved topics."""
    return pairs_of(campaign).filter(IN_PLAY).exclude(sight.hidden())


def scores_in_play(campaign: Campaign, panel: Panel) -> QuerySet[Score]:
    """The scores and abstentions of this panel that bear on some pair in play."""
    pairs = pairs_in_play(campaign)
    needed = (
        Q(topic=None, student__in=pairs.values("student"))
        | Q(student=None, topic__in=pairs.values("topic"))
        | Exists(pairs.filter(student=OuterRef("student"), topic=OuterRef("topic")))
    )
    return Score.objects.filter(needed, criterion__campaign=campaign).exclude(discounted(panel))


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
        .exclude(discounted(panel_of(campaign), "pair_student", "pair_topic"))
    )
    lacking = Q()
    for criterion in campaign.criteria.all():
        lacking |= ~Exists(of_outer_pair(counted, criterion))
    return pairs.filter(lacking)


def of_outer_pair(scores: QuerySet[Score], criterion: Criterion) -> QuerySet[Score]:
    """For a subquery: the scores on this criterion that bear on the outer query's pair."""
    return scores.filter(
        criterion=criterion,
        student=None if criterion.about == Criterion.About.TOPIC else OuterRef("student"),
        topic=None if criterion.about == Criterion.About.STUDENT else OuterRef("topic"),
    )
