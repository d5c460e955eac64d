"""Conflicts of interest. After the launch one still hides values, and no longer moves any."""

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from grants.accounts.models import User
from grants.campaigns.access import JURY, locked, require
from grants.campaigns.audit import log
from grants.campaigns.models import Action, Role, Topic
from jury.scoring.models import Conflict
from jury.scoring.services.checks import gone
from students.models import Student


def declare_conflict(actor: User, subject: Student | Topic, juror: User | None = None) -> Conflict:
    """Declare one's own conflict or, as a chair, that of another juror."""
    campaign, juror = subject.campaign, juror or actor
    require(actor, campaign, *(JURY if juror == actor else [Role.CHAIR]))
    with locked(campaign):
        if not campaign.members.filter(user=juror).exists():
            raise ValidationError(_("Only a member of the jury can be recused."), code="no-seat")
        if not type(subject).objects.filter(pk=subject.pk).exists():
            raise gone()
        conflict, created = campaign.conflicts.get_or_create(
            juror=juror,
            student=subject if isinstance(subject, Student) else None,
            topic=subject if isinstance(subject, Topic) else None,
        )
        if created:
            _log(actor, conflict, Action.CONFLICT_DECLARED)
    return conflict


def lift_conflict(actor: User, conflict: Conflict) -> None:
    require(actor, conflict.campaign, Role.CHAIR)
    with locked(conflict.campaign):
        if Conflict.objects.filter(pk=conflict.pk).delete()[0]:
            _log(actor, conflict, Action.CONFLICT_LIFTED)


def _log(actor: User, conflict: Conflict, action: Action) -> None:
    log(
        conflict.campaign,
        actor,
        action,
        student_id=conflict.student_id,
        topic_id=conflict.topic_id,
        after={"user": conflict.juror_id},
    )
