"""Telling a student that they are out, or that they are back in. Call these under the lock."""

from django.urls import reverse

from grants.accounts.models import User
from grants.campaigns.audit import log
from grants.campaigns.models import Action
from grants.mail import outbox
from grants.mail.models import Mail
from students.models import Student
from students.selection.models import Notice
from students.selection.selectors import pairs_still_in


def mail_to(student: Student, name: str, **context: object) -> list[Mail]:
    """None for a student without an address."""
    if not student.user:
        return []
    path = reverse("applications:application", args=[student.campaign_id])
    template = f"notices/mail/{name}.txt"
    return [outbox.compose(student.user, template, context, campaign=student.campaign, path=path)]


def revise_notice(actor: User, student: Student) -> None:
    """After a decision about a student: a notice may no longer hold, nor its draft's reason."""
    notice = Notice.objects.filter(student=student).first()
    if notice is None:
        return
    if not notice.released_at:
        notice.delete()
    elif pairs_still_in(student.campaign).filter(student=student).exists():
        notice.delete()
        log(student.campaign, actor, Action.NOTICE_WITHDRAWN, student_id=student.pk)
        outbox.post(mail_to(student, "back_in"))
