from collections.abc import Iterable

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from grants.accounts.models import User
from grants.campaigns.access import is_chair
from grants.campaigns.models import Campaign
from grants.site.refusals import field_error
from jury.scoring.recusal import sight_of
from students.models import Student


def refuse_recused(
    actor: User, campaign: Campaign, student_id: int | None = None, topic_ids: Iterable[int] = ()
) -> None:
    """Else a juror could delete values hidden from them, or see them by giving a topic away."""
    sight = sight_of(actor, campaign)
    if student_id in sight.hidden_students or not sight.hidden_topics.isdisjoint(topic_ids):
        raise ValidationError(
            _("You are recused from this student or topic. Ask the chair to make the change."),
            code="recused",
        )


def is_for_chair(actor: User, student: Student) -> bool:
    """Whether this person must leave the application as the student sent it."""
    guarded = student.applied_at and student.campaign.chair_edits_applications
    return bool(guarded) and not is_chair(actor, student.campaign)


def refuse_if_for_chair(actor: User, student: Student) -> None:
    if is_for_chair(actor, student):
        problem = _("Only the chair can change an application that a student has sent.")
        raise ValidationError(problem, code="chair-only")


def taken(field: str, message: str) -> ValidationError:
    return field_error(field, message, code="taken")
