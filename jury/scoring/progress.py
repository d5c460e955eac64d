"""How far each member of the jury has come with what they have to score."""

from dataclasses import dataclass, field

from grants.accounts.models import User
from grants.campaigns.access import is_chair
from grants.campaigns.models import Campaign
from jury.scoring.recusal import Panel, panel_of
from jury.scoring.rounds import Round, Workload, rounds_of


@dataclass
class Progress:
    juror: User
    done: int = 0
    due: int = 0
    students: list[int] = field(default_factory=list)
    """Like `topics`, those that they have not finished."""
    topics: list[int] = field(default_factory=list)

    @property
    def complete(self) -> bool:
        return self.done == self.due

    def count(self, workload: Workload) -> None:
        self.done += workload.scores_given
        self.due += workload.scores_due
        self.students += workload.unfinished("student")
        self.topics += workload.unfinished("topic")


def scoring_progress(
    user: User, campaign: Campaign, rounds: list[Round] | None = None
) -> list[Progress]:
    """Everyone's for a chair. A juror gets only their own, which tells of no hidden score."""
    panel, everyone = panel_of(campaign), is_chair(user, campaign)
    if not everyone:
        panel = {pk: sight for pk, sight in panel.items() if pk == user.pk}
    jurors = User.objects.filter(pk__in=list(panel)).order_by("key", "pk")
    progress = {juror.pk: Progress(juror) for juror in jurors}
    for each in rounds_of(campaign) if rounds is None else rounds:
        if everyone:
            workloads = each.workloads(panel)
        else:
            workloads = {pk: each.workload(pk, sight) for pk, sight in panel.items()}
        for pk, workload in workloads.items():
            progress[pk].count(workload)
    return list(progress.values())


def scores_missing(user: User, campaign: Campaign, rounds: list[Round] | None = None) -> int:
    return sum(row.due - row.done for row in scoring_progress(user, campaign, rounds))


def without_juror(each: Round, panel: Panel) -> list[int]:
    """The students with a pair that no juror can score: none is assigned, or all are recused."""
    everything = each.topics_by_student
    left = dict(everything)
    for pk, sight in panel.items():
        share = left.keys() if each.shares is None else each.shares.get(pk, set()) & left.keys()
        for student_id in share - sight.hidden_students:
            topics = left.pop(student_id)
            if sight.hidden_topics and (hidden := [t for t in topics if t in sight.hidden_topics]):
                left[student_id] = hidden
    return sorted(left)
