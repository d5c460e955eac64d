from datetime import datetime

from django.conf import settings
from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _

from grants import pdf
from grants.accounts.models import User
from grants.campaigns.access import require
from grants.campaigns.models import Action, Campaign, Role, Topic
from grants.site.templatetags import long_date
from protocols.models import Offer
from students.models import Student


def award_letter(user: User, student: Student) -> bytes:
    """For the student or the chair, in the student's language, while the grant is theirs."""
    campaign = student.campaign
    if user.pk != student.user_id:
        require(user, campaign, Role.CHAIR)
    offer = student.offers.accepted().select_related("awarded__supervisor").first()
    if not (offer and offer.awarded and student.user and student.user.is_active):
        raise ValidationError(_why_no_letter(student), code="no-award")
    # Not the run's last close: a letter keeps its date if the run is reopened.
    closes = campaign.entries.filter(action=Action.RUN_CLOSED, at__gte=offer.moved_at)
    announced = closes.earliest("id").at
    with translation.override(student.user.language or campaign.language):
        story = [
            *_head(student, announced),
            *_award(campaign, offer.awarded),
            *_next_steps(campaign),
            _signatures(campaign),
        ]
        return pdf.build(_("Award of a PhD grant"), story)


def _why_no_letter(student: Student) -> str:
    last = student.offers.made().last()
    if last and last.status == Offer.Status.WITHDRAWN:
        return _("There is no award letter after a withdrawal from the competition.")
    if last and last.status == Offer.Status.REVOKED:
        return _("There is no award letter, because the jury has taken its offer back.")
    return _("There is no award letter. One is made when the jury awards a grant and its topic.")


def _head(student: Student, announced: datetime) -> list[pdf.Block]:
    campaign = student.campaign
    recipient = [student.name, student.email]
    if student.reference not in ("", student.name):
        recipient.append(_("Student id: %(id)s") % {"id": student.reference})
    return [
        pdf.text(campaign, "title"),
        pdf.text(long_date(announced.astimezone(campaign.zone)), "aside"),
        pdf.space(24),
        pdf.text("\n".join(filter(None, recipient))),
        pdf.text(_("Award of a PhD grant"), "heading"),
        pdf.text(
            pdf.fill(_("Dear %(name)s,"), name=student.name)
            if student.name
            else _("Dear applicant,")
        ),
    ]


def _award(campaign: Campaign, topic: Topic) -> list[pdf.Block]:
    story: list[pdf.Block] = [
        pdf.text(
            _("Following your acceptance of its offer, the jury awards you a grant on this topic:")
        ),
        pdf.text(topic, "strong"),
    ]
    if topic.supervisor:
        story.append(pdf.text(pdf.fill(_("Supervised by %(name)s"), name=topic.supervisor)))
    story.append(pdf.space(8))
    if campaign.conditions:
        story.append(pdf.text(_("The grant is subject to these conditions:")))
        story.append(pdf.text(campaign.conditions))
    return story


def _next_steps(campaign: Campaign) -> list[pdf.Block]:
    steps = [_("We congratulate you. Keep this letter: you may be asked for it when you enrol.")]
    if contact := campaign.contact_address:
        ask = _("To arrange your enrolment, or with any question, write to %(address)s.")
        steps.append(ask % {"address": contact})
    leave = _(
        "If you can no longer take up the grant, please withdraw at once, so that it can go to "
        "another student. You can do so on this page:"
    )
    page = settings.SITE_URL + reverse("answers:status", args=[campaign.pk])
    return [pdf.text(" ".join(steps)), pdf.text(f"{leave}\n{page}")]


def _signatures(campaign: Campaign) -> pdf.Block:
    chairs = campaign.members.filter(role=Role.CHAIR, user__is_active=True).select_related("user")
    story: list[pdf.Block] = [pdf.space(16), pdf.text(_("For the jury,"))]
    for chair in chairs:
        story += [pdf.space(56), pdf.text(chair, "strong"), pdf.text(_("Chair of the jury"))]
    return pdf.together(*story)
