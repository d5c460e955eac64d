"""A mail server may take an offer's mail and send it back later, to a person and not to us."""

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from grants.accounts.models import User
from grants.campaigns.access import require
from grants.campaigns.audit import log
from grants.campaigns.models import Action, Role
from grants.mail import outbox
from grants.mail.models import Mail
from protocols.access import locked_run
from protocols.models import Offer


def record_bounce(actor: User, offer: Offer, *, mail_id: int | None) -> None:
    """The offer's clock stops until a mail is handed over again."""
    campaign = offer.run.campaign
    require(actor, campaign, Role.CHAIR)
    with locked_run(campaign) as run:
        still_open = run.offers.open().filter(pk=offer.pk)
        if not still_open.exists():
            message = _("This offer is no longer open. If it expired, let the student back in.")
            raise ValidationError(message, code="not-open")
        mails = Mail.objects.filter(pk__in=still_open.filter(mail=mail_id).values("mail"))
        if mails.filter(status=Mail.Status.BOUNCED).exists():
            return  # a second click
        if not outbox.mark_bounced(mails):
            message = _("That mail has not left yet, or a newer one has replaced it.")
            raise ValidationError(message, code="stale")
        still_open.update(alert=Offer.Alert.UNDELIVERED)  # the chair needs no mail to say so
        after = {"offer": offer.pk}
        log(campaign, actor, Action.OFFER_BOUNCED, student_id=offer.student_id, after=after)
