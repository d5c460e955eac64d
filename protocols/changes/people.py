"""Changes that concern one student."""

from datetime import datetime

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from grants.accounts.models import User
from grants.campaigns.models import Action
from grants.mail import outbox
from grants.mail.models import Mail
from grants.site.templatetags import moment
from protocols import answering, engine, notices
from protocols.changes.change import Change, changing
from protocols.deadlines import HOUR, LAST_REMINDER, deadline_for, rounded_up
from protocols.models import Offer, StandingAnswer
from protocols.selectors import standing_of
from protocols.timekeeping import lost_time
from students.accounts import account_for
from students.models import Student


def extend(actor: User, student: Student, *, deadline: datetime, reason: str) -> None:
    campaign = student.campaign
    with changing(actor, campaign, reason) as change:
        offer = _open_offer(change, student)
        if deadline <= max(offer.deadline, timezone.now()):
            raise ValidationError({"deadline": _("Give a later deadline, in the future.")})
        if deadline > campaign.offers_end:
            problem = _("No deadline lies past the end of offers, %(date)s. Move that first.")
            end = moment(campaign.offers_end, campaign.time_zone)
            raise ValidationError({"deadline": problem % {"date": end}})
        _postpone(change, offer, deadline)
        notices.tell_of_offers(campaign, [offer], "extended")


def count_silence(actor: User, student: Student, *, reason: str) -> None:
    """End an overdue offer that was waiting for the chair."""
    with changing(actor, student.campaign, reason) as change:
        offer = _open_offer(change, student)
        if offer.has_time_left(timezone.now()):
            message = _("This would break a promise: the student still has time to answer.")
            raise ValidationError(message, code="broken-promise")
        answering.move(actor, change.run, student, offer, Offer.Status.EXPIRED, reason=reason)


def revoke(actor: User, student: Student, *, reason: str) -> None:
    """The one way out of a promise. It is the jury's act, and the student reads the reason."""
    with changing(actor, student.campaign, reason, even_closed=True) as change:
        offer = change.run.offers.promises().filter(student=student).first()
        if offer is None:
            raise ValidationError(_("This student holds no promise."), code="no-promise")
        answering.move(actor, change.run, student, offer, Offer.Status.REVOKED, reason=reason)


def readmit(actor: User, student: Student, *, reason: str) -> None:
    """Give a student their whole list back. An offer that they hold widens to it."""
    with changing(actor, student.campaign, reason) as change:
        standing = standing_of(student)
        if standing is None:
            raise ValidationError(_("This student has given nothing up."), code="not-out")
        if change.run.offers.accepted().filter(student=student).exists():
            message = _("This student has since accepted another offer, which stands.")
            raise ValidationError(message, code="holds-promise")
        if not student.email:
            raise ValidationError(_("This student has no e-mail address."), code="no-address")
        state = change.apply(engine.Readmitted(student.pk))
        before, after = {"status": standing.left or Offer.Status.DECLINED}, {"status": "competing"}
        standing.delete()
        had_accepted = _set_answer_aside(student)
        change.announce(
            Action.STUDENT_READMITTED, student_id=student.pk, before=before, after=after
        )
        offer = change.run.offers.open().filter(student=student).first()
        if offer and offer.topics != list(state.open[student.pk]):
            offer.topics = list(state.open[student.pk])
            _offer_again(change, offer, "new_offer")
        else:
            notices.tell_student(student.campaign, student, "readmitted", had_accepted=had_accepted)


def correct_address(actor: User, student: Student, *, email: str, reason: str) -> None:
    """The old address loses its access, and an open offer is mailed to the new one."""
    campaign = student.campaign
    with changing(actor, campaign, reason, even_closed=True) as change:
        old, new = Student.objects.get(pk=student.pk).user, account_for(student, email)
        if new == old:
            raise ValidationError({"email": _("This is already the student’s address.")})
        if old and not old.is_active:
            raise ValidationError(_("This person has been erased."), code="erased")
        unsent = Mail.objects.filter(campaign=campaign).unsent()
        unsent.filter(recipient=old).update(recipient=new)
        outbox.retry(unsent.filter(recipient=new))
        had_accepted = _set_answer_aside(student)
        campaign.students.filter(pk=student.pk).update(user=new)
        before, after = {"user": old and old.pk}, {"user": new.pk}
        change.log(Action.ADDRESS_CORRECTED, student_id=student.pk, before=before, after=after)
        if offer := change.run.offers.open().filter(student=student).first():
            _offer_again(change, offer, "offer")
        else:
            facts = {
                "had_accepted": had_accepted,
                "accepted": change.run.offers.accepted().filter(student=student).exists(),
                "gave_up": standing_of(student) is not None,
            }
            now_at = campaign.students.filter(user=new)
            notices.tell_students(campaign, now_at, "new_address", **facts)


def _set_answer_aside(student: Student) -> bool:
    """It was given for another list, or from another address. True if an acceptance stood."""
    answers = StandingAnswer.objects.filter(student=student)
    stood = answers.in_force().exists()
    answers.delete()
    return stood


def _offer_again(change: Change, offer: Offer, mail: str) -> None:
    """Mail an open offer anew, with a fresh time to answer: it may be the first that they read."""
    campaign, now = change.run.campaign, timezone.now()
    least = rounded_up(campaign, now + campaign.least_answer_hours * HOUR)
    fresh = deadline_for(campaign, now) or least
    if fresh > offer.deadline:
        lost_time.make_room(change.run, fresh)
        _postpone(change, offer, fresh)
    notices.mails_about(offer).unsent().delete()
    notices.send_offers(campaign, [offer], mail)
    offer.alert, offer.opened_at, offer.counted_from = "", None, timezone.now()
    offer.save()


def _postpone(change: Change, offer: Offer, deadline: datetime) -> None:
    before, after = {"offer": offer.pk, "deadline": offer.deadline}, {"deadline": deadline}
    offer.deadline, offer.alert = deadline, ""
    # The mail that tells of a near deadline is its reminder.
    offer.reminded = deadline - timezone.now() <= LAST_REMINDER
    offer.save(update_fields=["deadline", "reminded", "alert"])
    change.log(Action.OFFER_EXTENDED, student_id=offer.student_id, before=before, after=after)


def _open_offer(change: Change, student: Student) -> Offer:
    offer = change.run.offers.open().filter(student=student).first()
    if offer is None:
        raise ValidationError(_("This student has no open offer."), code="not-open")
    return offer
