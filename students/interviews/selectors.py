"""A student's own interviews. These never tell of a decision that the student has not been told."""

from django.db.models import Exists, OuterRef, Q, QuerySet

from grants.campaigns.models import Campaign
from students.interviews.models import Interview
from students.models import Candidacy, Student
from students.selection.selectors import released_notices


def lapsed(campaign: Campaign) -> Q:
    """The interviews of those who have withdrawn, or have been told that they are out."""
    applies = Exists(Candidacy.objects.filter(student=OuterRef("student")))
    return ~applies | Q(student__in=released_notices(campaign).values("student"))


def interviews_of(student: Student) -> QuerySet[Interview]:
    standing = student.interviews.exclude(lapsed(student.campaign))
    return standing.select_related("stage", "slot")


def is_over(interview: Interview) -> bool:
    """A stage closes for all its students at once, whatever their result."""
    student = interview.student
    return bool(student.campaign.launched_at) or (
        student.passages.filter(stage=interview.stage_id).exists()
    )


def may_choose(interview: Interview) -> bool:
    return not is_over(interview) and not (interview.slot and interview.slot.has_begun)
