from collections.abc import Collection

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from grants.accounts.models import User
from grants.campaigns.access import locked, refuse_anonymised, require
from grants.campaigns.audit import log
from grants.campaigns.models import Action, Campaign, Role
from grants.mail import outbox
from grants.site.refusals import check_reason, field_error
from jury.notices.selectors import by_cause, reasons_for, untold
from students.models import Student
from students.selection.models import Notice
from students.selection.notices import mail_to


def reword(actor: User, student: Student, *, reason: str) -> None:
    """Replace the reason that a student will read. The log keeps the one that was given."""
    campaign = student.campaign
    require(actor, campaign, Role.CHAIR)
    check_reason(reason)
    with locked(campaign):
        refuse_anonymised(campaign)
        if not untold(campaign).filter(pk=student.pk).exists():
            raise ValidationError(_("This student has been told, or is not out."), code="not-out")
        Notice.objects.update_or_create(student=student, defaults={"reason": reason})
        log(campaign, actor, Action.NOTICE_WORDED, student_id=student.pk, confidential=True)


def release(
    actor: User, campaign: Campaign, *, appeal: str, causes: Collection[str] | None = None
) -> int:
    """Tell the students who are out for these causes, or all. Returns how many."""
    require(actor, campaign, Role.CHAIR)
    if not appeal.strip():
        raise field_error("appeal", _("Say how the decision can be contested."), code="required")
    with locked(campaign):
        refuse_anonymised(campaign)
        ids = [
            pk
            for cause, some in by_cause(campaign).items()
            if causes is None or cause in causes
            for pk in some
        ]
        students = list(campaign.students.filter(pk__in=ids).select_related("user"))
        if not students:
            return 0
        reasons, now = reasons_for(campaign, students), timezone.now()
        notices = [
            Notice(student=s, reason=reasons[s.pk], appeal=appeal, released_at=now)
            for s in students
        ]
        Notice.objects.filter(student__in=ids).delete()
        Notice.objects.bulk_create(notices)
        outbox.post(
            mail for notice in notices for mail in mail_to(notice.student, "out", notice=notice)
        )
        log(campaign, actor, Action.NOTICES_RELEASED, after={"students": len(notices)}, note=appeal)
    return len(notices)
