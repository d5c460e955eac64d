"""What the chair asks of one student, or allows them."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime

from django.core.exceptions import ValidationError
from django.db.models import Max
from django.utils import timezone
from django.utils.translation import gettext as _

from grants.accounts.models import User
from grants.campaigns.access import preparing, require
from grants.campaigns.audit import log
from grants.campaigns.models import Action, Campaign, Role
from students import notices
from students.access import read_again
from students.documents.models import Recall
from students.documents.slots import Slot, find_slot, open_recalls
from students.models import Student
from students.referees.models import Referee, ReferenceTerms


def recall_document(
    actor: User, student: Student, key: str, *, reason: str, until: datetime
) -> None:
    """They can send this one document until then, even once applications have closed."""
    with _about(actor, student):
        slot = _slot(student, key)
        _check_promise(student, until)
        if slot.recall and (slot.recall.reason, slot.recall.until) == (reason, until):
            return
        recall = slot.recall or Recall(
            student=student, requirement=slot.requirement, topic=slot.topic
        )
        recall.reason, recall.until = reason, until
        recall.full_clean()
        recall.save()
        log(
            student.campaign,
            actor,
            Action.DOCUMENT_RECALLED,
            student_id=student.pk,
            after={"deadline": until},
            note=f"{slot}\n{reason}",
        )
        notices.ask([student], "applications/mail/recall.txt", slot=slot, recall=recall)


def cancel_recall(actor: User, student: Student, key: str) -> None:
    with _about(actor, student):
        if (slot := _slot(student, key)).recall:
            slot.recall.delete()
            action = Action.RECALL_CANCELLED
            log(student.campaign, actor, action, student_id=student.pk, note=str(slot))
            notices.tell(student, "applications/mail/recall_cancelled.txt", slot=slot)


def allow_more_time(
    actor: User, student: Student, *, until: datetime | None, reason: str = ""
) -> None:
    """None puts them back on the campaign's deadline."""
    with _about(actor, student):
        closes = student.campaign.applications_close
        if until == student.more_time_until:
            return
        if not closes:
            raise ValidationError(_("This campaign does not take applications on this site."))
        if until:
            _check_promise(student, until)
            if until <= closes:
                raise ValidationError({"until": _("Give a date after applications close.")})
        before, could_edit = {"deadline": student.deadline}, student.may_edit
        student.more_time_until = until
        student.save(update_fields=["more_time_until"])
        log(
            student.campaign,
            actor,
            Action.MORE_TIME_SET,
            student_id=student.pk,
            before=before,
            after={"deadline": student.deadline},
            note=reason,
        )
        if until:
            notices.ask([student], "applications/mail/more_time.txt")
        elif could_edit:
            notices.tell(student, "applications/mail/more_time.txt")


def promised_until(campaign: Campaign) -> datetime | None:
    """The latest date that some applicant or referee is still counting on."""
    recalls = open_recalls().filter(student__campaign=campaign)
    dates = [
        campaign.students.aggregate(last=Max("more_time_until"))["last"],
        recalls.aggregate(last=Max("until"))["last"],
    ]
    terms = ReferenceTerms.of(campaign)
    writing = Referee.objects.filter(student__campaign=campaign, arrived_at=None, declined_at=None)
    if terms.count and writing.exists():
        dates.append(terms.due)
    return max((date for date in dates if date and date > timezone.now()), default=None)


@contextmanager
def _about(actor: User, student: Student) -> Iterator[None]:
    require(actor, student.campaign, Role.CHAIR)
    with preparing(student.campaign):
        read_again(student)
        yield


def _slot(student: Student, key: str) -> Slot:
    if not (slot := find_slot(student, key)):
        raise ValidationError(_("Someone has just removed this."), code="removed")
    return slot


def _check_promise(student: Student, until: datetime) -> None:
    if not student.email:
        raise ValidationError(_("This student has no address, so they cannot be told."))
    if until <= timezone.now():
        raise ValidationError({"until": _("This date has passed.")})
    if until >= student.campaign.offers_end:
        raise ValidationError({"until": _("Give a date before offers end.")})
