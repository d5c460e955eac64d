"""The scores as a table: a row for each thing scored on each criterion, a column a juror."""

from collections import defaultdict

from django.utils.translation import gettext as _

from grants.accounts.models import User
from grants.campaigns.models import Campaign
from grants.sheets import Cell
from jury.scoring.models import ABSTAIN, Box, Score
from jury.scoring.recusal import panels_by_stage, sight_in, stages_or_none
from jury.scoring.values import pairs_of


def scores_table(user: User, campaign: Campaign) -> tuple[list[str], list[list[Cell]]]:
    """A header and rows. Zero is 0, a blank is empty, and an abstention is a word."""
    stages = stages_or_none(campaign)
    sights = {stage.pk if stage else None: sight_in(user, campaign, stage) for stage in stages}
    panels = panels_by_stage(campaign, filter(None, stages))
    given: dict[Box, dict[int, Cell]] = defaultdict(dict)
    for stage_id, sight in sights.items():
        criteria = campaign.criteria.filter(stage=stage_id)
        scores = Score.objects.filter(criterion__in=criteria).exclude(sight.hidden())
        for *box, juror_id, points in scores.values_list(
            *Box._fields, "juror", "points"
        ).iterator():
            given[Box(*box)][juror_id] = ABSTAIN if points is None else points
    # Only visible scores may earn a column for someone who has left the jury.
    ids = set(panels[None]).union(*given.values())
    jurors = {juror.pk: str(juror) for juror in User.objects.filter(pk__in=ids).order_by("pk")}

    students = {s.pk: [str(s), s.email] for s in campaign.students.select_related("user")}
    titles = dict(campaign.topics.values_list("pk", "title"))
    pairs = list(pairs_of(campaign).order_by("student", "topic").values_list("student", "topic"))
    rows: list[list[Cell]] = []
    for criterion in campaign.criteria.all():
        sight, panel = sights[criterion.stage_id], panels[criterion.stage_id]
        for subject in dict.fromkeys(criterion.subject(*pair) for pair in pairs):
            if not sight.sees(*subject):
                continue
            student_id, topic_id = subject
            marks = given.get(Box(criterion.pk, *subject), {})
            void = (pk for pk in sorted(marks) if not (pk in panel and panel[pk].sees(*subject)))
            rows.append(
                [
                    criterion.name,
                    criterion.weight,
                    *(students[student_id] if student_id else ["", ""]),
                    titles[topic_id] if topic_id else "",
                    *(marks.get(pk) for pk in jurors),
                    "; ".join(jurors[pk] for pk in void),
                ]
            )
    header = [_("criterion"), _("weight"), _("student"), _("email"), _("topic")]
    return [*header, *jurors.values(), _("not counted")], rows
