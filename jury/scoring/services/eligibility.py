from grants.accounts.models import User
from grants.campaigns.access import preparing, require
from grants.campaigns.audit import log
from grants.campaigns.models import Action, Role
from grants.site.refusals import check_reason
from jury.scoring.services.checks import gone
from students.models import Candidacy, Student
from students.selection.notices import revise_notice


def set_eligibility(
    actor: User, subject: Student | Candidacy, *, eligible: bool, reason: str
) -> None:
    """Rule a student or one of their pairs out, or back in. Their scores and values are kept."""
    student = subject if isinstance(subject, Student) else subject.student
    require(actor, student.campaign, Role.CHAIR)
    check_reason(reason)
    with preparing(student.campaign):
        stored = type(subject).objects.filter(pk=subject.pk)
        if not stored.exists():
            raise gone()
        if stored.exclude(eligible=eligible).update(eligible=eligible):
            log(
                student.campaign,
                actor,
                Action.ELIGIBILITY_SET,
                student_id=student.pk,
                topic_id=subject.topic_id if isinstance(subject, Candidacy) else None,
                before={"eligible": not eligible},
                after={"eligible": eligible},
                note=reason,
                confidential=True,  # the reason may well speak of scores
            )
            revise_notice(actor, student)
    subject.eligible = eligible
