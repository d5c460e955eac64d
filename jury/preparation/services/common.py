from collections.abc import Iterable

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from grants.accounts.models import User
from grants.campaigns.models import Campaign
from jury.scoring.recusal import sight_of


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


def taken(field: str, message: str) -> ValidationError:
    return ValidationError({field: ValidationError(message, code="taken")})
