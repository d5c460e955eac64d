from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from grants.accounts.links import sign_in_link


class MailQuerySet(models.QuerySet["Mail"]):
    def due(self) -> "MailQuerySet":
        return self.filter(status=Mail.Status.WAITING, next_attempt_at__lte=timezone.now())

    def unsent(self) -> "MailQuerySet":
        return self.exclude(status=Mail.Status.SENT)

    def failing(self) -> "MailQuerySet":
        """Refused at least once, and not delivered since."""
        return self.unsent().exclude(error="")


class Mail(models.Model):
    class Status(models.TextChoices):
        WAITING = "waiting", _("Waiting")
        SENT = "sent", _("Sent")
        FAILED = "failed", _("Failed")

    recipient = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="mails")
    campaign = models.ForeignKey(
        "campaigns.Campaign", models.CASCADE, null=True, related_name="mails"
    )
    subject = models.TextField()
    body = models.TextField()
    path = models.CharField(max_length=300, help_text="Where the closing sign-in link leads.")
    with_key = models.BooleanField(default=True, help_text="Whether that link signs in.")
    urgent = models.BooleanField(default=False, help_text="Goes before a backlog of notices.")
    created_at = models.DateTimeField(default=timezone.now)

    status = models.CharField(max_length=8, choices=Status, default=Status.WAITING)
    attempts = models.PositiveSmallIntegerField(default=0)
    next_attempt_at = models.DateTimeField(default=timezone.now)
    error = models.TextField(blank=True)
    sent_at = models.DateTimeField(null=True)

    objects = MailQuerySet.as_manager()

    class Meta:
        indexes = [models.Index(fields=["status", "-urgent", "id"], name="mail_queue")]

    def __str__(self) -> str:
        return self.subject

    def link(self) -> str:
        """A key is made as the mail leaves: it is fresh, and no table or backup holds it."""
        if self.with_key:
            return sign_in_link(self.recipient, self.path)
        return settings.SITE_URL + self.path

    def text(self) -> str:
        return f"{self.body}\n{self.link()}\n"
