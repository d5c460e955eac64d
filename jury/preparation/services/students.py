from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from grants.accounts.models import User
from grants.campaigns.access import JURY, is_chair, preparing, require
from grants.campaigns.audit import log
from grants.campaigns.models import Action, Campaign
from grants.mail import outbox
from grants.site.refusals import field_error
from jury.preparation.services.common import refuse_if_for_chair, refuse_recused, taken
from students.access import read_again
from students.accounts import account_for, forward_mail, holder_of, tell_former_holder
from students.models import Student
from students.notices import tell
from students.rankings import Ranks, ranks_of, store_ranking

ADDRESS_IN_USE = gettext_lazy(
    "This student has signed in or applied, so only the chair can change their address."
)


def save_student(
    actor: User,
    campaign: Campaign,
    student: Student | None = None,
    *,
    name: str = "",
    reference: str = "",
    email: str = "",
) -> Student:
    """Add a student, or replace the name, id and address of one.

    An address that is in use is changed only by the chair, and is told. Nobody else is mailed.
    """
    require(actor, campaign, *JURY)
    with preparing(campaign):
        if student:
            read_again(student)
            refuse_recused(actor, campaign, student.pk)
            refuse_if_for_chair(actor, student)
        student = student or Student(campaign=campaign)
        holder = holder_of(student)
        old_name, old_reference, old_user = student.name, student.reference, student.user_id
        student.name, student.reference = " ".join(name.split()), reference.strip()
        student.user = account_for(student, email) if email else None
        _check(student)
        forward_mail(campaign, {old_user: student.user_id})
        if holder and holder != student.user:
            _take_from(actor, holder, campaign)
        if (old_name, old_reference, old_user) != (
            student.name,
            student.reference,
            student.user_id,
        ):
            student.save()
            log(
                campaign,
                actor,
                Action.STUDENT_SAVED,
                student_id=student.pk,
                before={"user": old_user},
                after={"user": student.user_id},
            )
    return student


def remove_student(actor: User, student: Student) -> None:
    """Their candidacies and documents go too. One who applied on this site is told."""
    campaign = student.campaign
    require(actor, campaign, *JURY)
    with preparing(campaign):
        read_again(student)
        ranks = ranks_of(student)
        refuse_recused(actor, campaign, student.pk, ranks)
        refuse_if_for_chair(actor, student)
        if student.applied_at and student.user:
            outbox.send(student.user, "preparation/mail/student_removed.txt", campaign=campaign)
        before = {"user": student.user_id, "ranks": ranks}
        log(campaign, actor, Action.STUDENT_REMOVED, student_id=student.pk, before=before)
        campaign.students.filter(pk=student.pk).delete()


def set_ranking(actor: User, student: Student, *, ranks: Ranks) -> None:
    """Replace a student's ranking. The campaign's least and most topics do not bind the jury."""
    campaign = student.campaign
    require(actor, campaign, *JURY)
    with preparing(campaign):
        read_again(student)
        refuse_recused(actor, campaign, student.pk, ranks_of(student).keys() - ranks.keys())
        refuse_if_for_chair(actor, student)
        # Their receipt would no longer be true.
        if store_ranking(actor, student, ranks, Action.RANKING_SAVED) and student.applied_at:
            tell(student, "preparation/mail/ranking_changed.txt")


def _take_from(actor: User, holder: User, campaign: Campaign) -> None:
    if not is_chair(actor, campaign):
        raise field_error("email", ADDRESS_IN_USE, code="chair-only")
    tell_former_holder(holder, campaign)


def _check(student: Student) -> None:
    student.clean_fields()
    if not (student.name or student.reference or student.user):
        raise ValidationError(_("Give a name, a student id or an address."), code="required")
    others = student.campaign.students.exclude(pk=student.pk)
    if student.reference and others.filter(reference=student.reference).exists():
        raise taken("reference", _("Another student of this campaign has this id."))
