"""A student who drops a topic and takes it again is not rid of what the chair decided about it.

The pair comes back as a new row, so the decisions are read from the log.
"""

from django.db.models import QuerySet

from grants.campaigns.models import Action, Campaign, Entry
from students.models import Candidacy, Student


def restore_rulings(campaign: Campaign, student: Student | None = None) -> None:
    """Put back the ineligibility and the overrides of one student's pairs, or of all."""
    entries = campaign.entries.filter(topic_id__isnull=False)
    pairs = Candidacy.objects.filter(student__campaign=campaign)
    if student:
        entries, pairs = entries.filter(student_id=student.pk), pairs.filter(student=student)
    _restore(pairs, entries.filter(action=Action.ELIGIBILITY_SET), "eligible", default=True)
    # With one value a pair there is no mean to fall back on: the launch waits for a new value.
    if campaign.scoring == Campaign.Scoring.CRITERIA:
        valued = entries.filter(action__in=[Action.VALUE_SET, Action.VALUE_OVERRIDDEN])
        _restore(pairs, valued, "value", default=None)


def _restore(
    pairs: QuerySet[Candidacy], entries: QuerySet[Entry], field: str, default: object
) -> None:
    """Where a pair's field is at its default, set it as the pair's latest entry did."""
    rows = entries.order_by("pk").values_list("student_id", "topic_id", "after")
    latest = {(student, topic): after[field] for student, topic, after in rows}
    if not latest:
        return
    undecided = pairs.filter(**{field: default}).values_list("pk", "student", "topic")
    for pk, student, topic in undecided:
        if (decided := latest.get((student, topic), default)) != default:
            Candidacy.objects.filter(pk=pk).update(**{field: decided})
