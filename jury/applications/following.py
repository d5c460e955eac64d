"""What the chair asks of one student, or allows them."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from grants.accounts.models import User
from grants.campaigns.access import preparing, require
from grants.campaigns.audit import log
from grants.campaigns.models import Action, Campaign, Role
from grants.site.refusals import just_removed
from students import notices
from students.access import read_again
from students.documents.models import Recall
from students.documents.slots import Slot, find_slot, open_recalls
from students.models import Student
from students.referees.models import ReferenceTerms
from students.referees.selectors import awaiting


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


class Promise(NamedTuple):
    until: datetime
    student: Student | None
    """None where it was made to referees."""


def promised_until(campaign: Campaign) -> Promise | None:
    """The latest date that some applicant or referee is still counting on."""
    now, found = timezone.now(), []
    extended = campaign.students.filter(more_time_until__gt=now).order_by("-more_time_until")
    if (student := extended.first()) and student.more_time_until:
        found.append(Promise(student.more_time_until, student))
    recalls = open_recalls().filter(student__campaign=campaign, until__gt=now)
    if recall := recalls.order_by("-until").first():
        found.append(Promise(recall.until, recall.student))
    terms = ReferenceTerms.of(campaign)
    if terms.due and terms.due > now and _awaits_letters(campaign):
        found.append(Promise(terms.due, None))
    return max(found, key=lambda promise: promise.until, default=None)


def _awaits_letters(campaign: Campaign) -> bool:
    return campaign.students.filter(awaiting(campaign)).exclude(applied_at=None).exists()


@contextmanager
def _about(actor: User, student: Student) -> Iterator[None]:
    require(actor, student.campaign, Role.CHAIR)
    with preparing(student.campaign):
        read_again(student)
        yield


def _slot(student: Student, key: str) -> Slot:
    if not (slot := find_slot(student, key)):
        raise just_removed()
    return slot


def _check_promise(student: Student, until: datetime) -> None:
    if not student.email:
        raise ValidationError(_("This student has no address, so they cannot be told."))
    if until <= timezone.now():
        raise ValidationError({"until": _("This date has passed.")})
    if until >= student.campaign.offers_end:
        raise ValidationError({"until": _("Give a date before offers end.")})
