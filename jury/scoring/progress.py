"""How far each member of the jury has come with their scores. An abstention counts as done."""

from collections import Counter
from dataclasses import dataclass

from django.db.models import Count

from grants.accounts.models import User
from grants.campaigns.access import is_chair
from grants.campaigns.models import Campaign
from jury.scoring.models import Criterion
from jury.scoring.recusal import Sight, panel_of
from jury.scoring.values import pairs_in_play, scores_in_play


@dataclass(frozen=True)
class Progress:
    juror: User
    done: int
    due: int

    @property
    def complete(self) -> bool:
        return self.done == self.due


def scoring_progress(user: User, campaign: Campaign) -> list[Progress]:
    """Everyone's for a chair. A juror gets only their own, which tells of no hidden score."""
    panel = panel_of(campaign)
    if not is_chair(user, campaign):
        panel = {pk: sight for pk, sight in panel.items() if pk == user.pk}
    criteria = Counter(campaign.criteria.values_list("about", flat=True))
    pairs = list(pairs_in_play(campaign).values_list("student", "topic"))
    due = {sight: _due(criteria, pairs, sight) for sight in set(panel.values())}
    done: Counter[int] = Counter()
    for scores in scores_in_play(campaign, panel):
        done.update(dict(scores.values_list("juror").annotate(Count("pk"))))
    return [
        Progress(juror, done[juror.pk], due[panel[juror.pk]])
        for juror in User.objects.filter(pk__in=list(panel)).order_by("name", "pk")
    ]


def _due(criteria: Counter[str], pairs: list[tuple[int, int]], sight: Sight) -> int:
    students, topics = sight.hidden_students, sight.hidden_topics
    return (
        criteria[Criterion.About.STUDENT] * len({s for s, _ in pairs} - students)
        + criteria[Criterion.About.TOPIC] * len({t for _, t in pairs} - topics)
        + criteria[Criterion.About.PAIR]
        * sum(s not in students and t not in topics for s, t in pairs)
    )
