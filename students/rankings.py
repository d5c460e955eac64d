"""A student's ranking, as topic id → rank. The student and the jury store it the same way."""

from collections.abc import Mapping

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from grants.accounts.models import User
from grants.campaigns.audit import log
from grants.campaigns.models import Action
from students.models import Candidacy, Student
from students.rulings import restore_rulings
from students.selectors import topics_open_to

Ranks = Mapping[int, int]


def ranks_of(student: Student) -> dict[int, int]:
    return dict(student.candidacies.values_list("topic", "rank"))


def without_gaps(ranks: Ranks) -> dict[int, int]:
    """Ranks 2, 2, 7 become 1, 1, 2."""
    places = {rank: place for place, rank in enumerate(sorted(set(ranks.values())), 1)}
    return {topic_id: places[rank] for topic_id, rank in ranks.items()}


def store_ranking(actor: User, student: Student, ranks: Ranks, action: Action) -> bool:
    """Replace and log the ranking, under the lock. Says whether anything changed.

    A pair that stays keeps its value. Scores, opinions and rulings outlast even one that goes.
    """
    _check(student, ranks)
    before, after = ranks_of(student), without_gaps(ranks)
    if without_gaps(before) == after:
        return False
    student.candidacies.filter(topic__in=before.keys() - after.keys()).delete()
    Candidacy.objects.bulk_create(
        # By topic, so that the order of the rows' ids tells nothing of the ranking.
        [Candidacy(student=student, topic_id=pk, rank=after[pk]) for pk in sorted(after)],
        update_conflicts=True,
        unique_fields=["student", "topic"],
        update_fields=["rank"],
    )
    restore_rulings(student.campaign, student)
    log(
        student.campaign,
        actor,
        action,
        student_id=student.pk,
        before={"ranks": before},
        after={"ranks": after},
    )
    return True


def _check(student: Student, ranks: Ranks) -> None:
    if ranks.keys() - set(topics_open_to(student).values_list("pk", flat=True)):
        raise ValidationError(
            _("One of these topics is not on offer in this campaign, or no longer."),
            code="unknown-topic",
        )
    if any(rank < 1 for rank in ranks.values()):
        raise ValidationError(_("Ranks start at 1."), code="bad-rank")
