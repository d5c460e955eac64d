from django.core.exceptions import ValidationError
from django.utils import translation
from django.utils.translation import gettext as _

from grants.accounts.models import User
from grants.campaigns.access import require
from grants.campaigns.models import Action, Role, Topic
from jury.letters.doubts import doubts_of
from jury.letters.models import Letter
from jury.letters.setting import Particulars, set_letter
from protocols.models import Offer
from students.models import Student


def award_letter(user: User, student: Student) -> bytes:
    """For the student or the chair, in the student's language, while the grant is theirs."""
    if user.pk != student.user_id:
        require(user, student.campaign, Role.CHAIR)
    return letter_of(student)


def letter_of(student: Student) -> bytes:
    campaign = student.campaign
    offer = student.offers.accepted().select_related("awarded__supervisor", "fund").first()
    if not (offer and offer.awarded and student.user and student.user.is_active):
        raise ValidationError(_why_no_letter(student), code="no-award")
    letter = Letter.of(campaign)
    if doubts_of(letter, [offer]):
        message = _(
            "The grant is awarded, but its letter is held back: it has a character that we cannot "
            "print. The chair has been asked to see to it."
        )
        raise ValidationError(message, code="held")
    with translation.override(student.user.language or campaign.language):
        return set_letter(letter, _particulars(student, offer, offer.awarded))


def _particulars(student: Student, offer: Offer, topic: Topic) -> Particulars:
    campaign = student.campaign
    # Not the run's last close: a letter keeps its date if the run is reopened.
    closes = campaign.entries.filter(action=Action.RUN_CLOSED, at__gte=offer.moved_at)
    return Particulars(
        number=offer.pk,
        day=closes.earliest("id").at.astimezone(campaign.zone).date(),
        name=student.name,
        email=student.email,
        student_id=student.reference,
        topic=topic.title,
        supervisor=str(topic.supervisor or ""),
        fund=str(offer.fund or ""),
        terms=getattr(offer.fund, "terms", None),
    )


def _why_no_letter(student: Student) -> str:
    last = student.offers.made().last()
    if last and last.status == Offer.Status.WITHDRAWN:
        return _("There is no award letter after a withdrawal from the competition.")
    if last and last.status == Offer.Status.REVOKED:
        return _("There is no award letter, because the jury has taken its offer back.")
    return _("There is no award letter. One is made when the jury awards a grant and its topic.")
