from grants.accounts.models import User
from grants.campaigns.audit import log
from grants.campaigns.models import Action
from jury.comments.models import Comment
from students.models import Student
from students.selection.models import Stage


def own_comment(user: User, student: Student, stage: Stage | None) -> str:
    comment = user.comments.filter(student=student, stage=stage).first()
    return comment.text if comment else ""


def store_comment(actor: User, student: Student, stage: Stage | None, text: str) -> None:
    """Replace and log the actor's comment, under the lock. An empty one is removed."""
    comments = actor.comments.filter(student=student, stage=stage)
    comment = comments.first() or Comment(author=actor, student=student, stage=stage)
    if comment.text == text:
        return
    comment.text = text
    if text:
        comment.save()
    else:
        comments.delete()
    after = {"stage": stage.pk} if stage else None
    log(
        student.campaign,
        actor,
        Action.COMMENT_WRITTEN,
        student_id=student.pk,
        after=after,
        confidential=True,
    )
