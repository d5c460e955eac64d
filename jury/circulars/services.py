import hashlib
from dataclasses import dataclass
from datetime import timedelta

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from grants.accounts.models import User
from grants.campaigns.access import locked, require
from grants.campaigns.audit import log
from grants.campaigns.models import Action, Campaign, Role
from grants.mail import outbox
from grants.mail.models import Mail
from students.models import Student

NOT_TWICE_WITHIN = timedelta(days=1)


@dataclass(frozen=True)
class Circular:
    campaign: Campaign
    students: QuerySet[Student]
    subject: str
    text: str

    def audience(self) -> QuerySet[Student]:
        """Those of the list who have an address."""
        listed = self.campaign.students.filter(pk__in=self.students.order_by().values("pk"))
        return listed.filter(user__is_active=True)

    def recipients(self) -> list[User]:
        """The audience, less whoever has just had this very mail."""
        accounts = User.objects.filter(pk__in=self.audience().values("user")).order_by("pk")
        recent = self.campaign.mails.filter(
            created_at__gt=timezone.now() - NOT_TWICE_WITHIN,
            subject=outbox.one_line(self.subject),
        )
        said = outbox.tidy(self.text)
        served = {
            recipient
            for recipient, body in recent.values_list("recipient", "body").iterator()
            if body.rpartition("\n\n")[0] == said  # the last line introduces the link
        }
        return [account for account in accounts if account.pk not in served]

    def digest(self) -> str:
        """Changes with the words, and with whom they are for."""
        people = list(self.audience().order_by("pk").values_list("pk", "user"))
        return hashlib.sha256(repr((self.subject, self.text, people)).encode()).hexdigest()

    def mail_to(self, recipient: User) -> Mail:
        page = "answers:status" if self.campaign.launched_at else "applications:application"
        return outbox.compose(
            recipient,
            "circulars/mail.txt",
            {"subject": outbox.one_line(self.subject), "text": self.text},
            campaign=self.campaign,
            path=reverse(page, args=[self.campaign.pk]),
        )


def send_circular(actor: User, circular: Circular, *, seen: str) -> int:
    """`seen` is the digest that the chair previewed. Returns the number of mails written."""
    campaign = circular.campaign
    require(actor, campaign, Role.CHAIR)
    # Outside the lock, which students' answers wait for.
    ready = {account.pk: circular.mail_to(account) for account in circular.recipients()}
    with locked(campaign):
        if seen != circular.digest():
            message = _("Nothing was sent: the text or the list has changed since the preview.")
            raise ValidationError(message, code="stale")
        mails = [ready.get(who.pk) or circular.mail_to(who) for who in circular.recipients()]
        if mails:
            outbox.post(mails)
            after, note = {"students": len(mails)}, f"{circular.subject}\n\n{circular.text}"
            log(campaign, actor, Action.APPLICANTS_MAILED, after=after, note=note)
    return len(mails)
