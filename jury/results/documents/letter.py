from datetime import datetime

from django.core.exceptions import ValidationError
from django.utils import translation
from django.utils.translation import gettext as _
from reportlab.platypus import Flowable, Spacer

from grants.accounts.models import User
from grants.campaigns.access import require
from grants.campaigns.models import Action, Campaign, Role, Topic
from grants.site.templatetags import long_date
from jury.results.documents import pdf
from students.models import Student


def award_letter(user: User, student: Student) -> bytes:
    """For the student or the chair, in the student's language, while the grant is theirs."""
    campaign = student.campaign
    if user.pk != student.user_id:
        require(user, campaign, Role.CHAIR)
    offer = student.offers.accepted().select_related("awarded__supervisor").first()
    if not (offer and offer.awarded and student.user and student.user.is_active):
        message = _("There is an award letter only for a student who holds an announced grant.")
        raise ValidationError(message, code="no-award")
    # Not the run's last close: a letter keeps its date if the run is reopened.
    closes = campaign.entries.filter(action=Action.RUN_CLOSED, at__gte=offer.moved_at)
    announced = closes.earliest("id").at
    with translation.override(student.user.language or campaign.language):
        story = [*_head(student, announced), *_award(campaign, offer.awarded), *_foot(campaign)]
        return pdf.build(_("Award of a PhD grant"), story)


def _head(student: Student, announced: datetime) -> list[Flowable]:
    campaign = student.campaign
    recipient = dict.fromkeys(filter(None, [student.name, student.reference, student.email]))
    return [
        pdf.text(campaign, pdf.TITLE),
        pdf.text(long_date(announced.astimezone(campaign.zone)), pdf.ASIDE),
        Spacer(0, 24),
        pdf.text("\n".join(recipient)),
        pdf.text(_("Award of a PhD grant"), pdf.HEADING),
        pdf.text(
            _("Dear %(name)s,") % {"name": student.name} if student.name else _("Dear applicant,")
        ),
    ]


def _award(campaign: Campaign, topic: Topic) -> list[Flowable]:
    story: list[Flowable] = [
        pdf.text(
            _("Following your acceptance of its offer, the jury awards you a grant on this topic:")
        ),
        pdf.text(topic, pdf.STRONG),
    ]
    if topic.supervisor:
        story.append(pdf.text(_("Supervised by %(name)s") % {"name": topic.supervisor}))
    story.append(Spacer(0, 8))
    if campaign.conditions:
        story.append(pdf.text(_("The grant is subject to these conditions:")))
        story.append(pdf.text(campaign.conditions))
    return story


def _foot(campaign: Campaign) -> list[Flowable]:
    chairs = campaign.members.filter(role=Role.CHAIR, user__is_active=True).select_related("user")
    return [
        pdf.text(
            _(
                "We congratulate you. If you can no longer take up the grant, please withdraw on "
                "the site at once, so that it can go to another student."
            )
        ),
        Spacer(0, 16),
        pdf.text("\n".join([_("For the jury,"), *map(str, chairs)])),
    ]
