import re
from collections.abc import Iterable
from typing import NamedTuple

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.module_loading import import_string
from django.utils.translation import gettext_lazy as _


class Frame(NamedTuple):
    greeting: str = ""
    signature: str = ""


class MailQuerySet(models.QuerySet["Mail"]):
    def waiting(self) -> "MailQuerySet":
        return self.filter(status=Mail.Status.WAITING)

    def due(self) -> "MailQuerySet":
        now = timezone.now()
        return self.waiting().filter(next_attempt_at__lte=now).exclude(claimed_until__gt=now)

    def ready(self) -> "MailQuerySet":
        """Due, and first in line: each person's mails leave in the order they were written."""
        theirs = Mail.objects.waiting().filter(recipient=models.OuterRef("recipient"))
        return self.due().exclude(models.Exists(theirs.filter(pk__lt=models.OuterRef("pk"))))

    def unsent(self) -> "MailQuerySet":
        return self.exclude(status__in=[Mail.Status.SENT, Mail.Status.DROPPED])

    def failing(self) -> "MailQuerySet":
        """Refused or bounced, or held behind one that was. Never for the server's own trouble."""
        return self.unsent().exclude(error="")


class Mail(models.Model):
    class Status(models.TextChoices):
        WAITING = "waiting", _("Waiting")
        SENT = "sent", _("Sent")  # handed to the mail server, which may yet bounce it
        FAILED = "failed", _("Failed")
        BOUNCED = "bounced", _("Bounced")
        DROPPED = "dropped", _("Outdated")

    recipient = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="mails")
    campaign = models.ForeignKey(
        "campaigns.Campaign", models.CASCADE, null=True, related_name="mails"
    )
    subject = models.TextField()
    body = models.TextField()
    language = models.CharField(max_length=8, blank=True)
    names = models.JSONField(default=dict, help_text="How it names each student, by their id.")
    calendar = models.TextField(blank=True, help_text="An iCalendar file to attach.")
    path = models.CharField(max_length=300, help_text="Where the closing sign-in link leads.")
    with_key = models.BooleanField(default=True, help_text="Whether that link signs in.")
    urgent = models.BooleanField(default=False, help_text="Goes before a backlog of notices.")
    created_at = models.DateTimeField(default=timezone.now)

    status = models.CharField(max_length=8, choices=Status, default=Status.WAITING)
    attempts = models.PositiveSmallIntegerField(default=0)
    next_attempt_at = models.DateTimeField(default=timezone.now)
    claimed_until = models.DateTimeField(null=True, help_text="A worker is sending it.")
    error = models.TextField(blank=True)
    sent_at = models.DateTimeField(null=True)
    by_hand = models.BooleanField(default=False, help_text="An admin passed it on.")

    objects = MailQuerySet.as_manager()

    class Meta:
        indexes = [
            models.Index(fields=["status", "-urgent", "id"], name="mail_queue"),
            models.Index(fields=["recipient", "status", "id"], name="mail_in_order"),
        ]

    def __str__(self) -> str:
        return self.subject

    def link(self) -> str:
        """A key is made as the mail leaves: it is fresh, and no table or backup holds it."""
        if self.with_key:
            return str(import_string(settings.MAIL_KEY)(self.recipient, self.path))
        return settings.SITE_URL + self.path

    def frame(self) -> Frame:
        """Made as the mail leaves too, for whoever is its recipient by then."""
        if not self.language:  # written by a release that had neither
            return Frame()
        frame: Frame = import_string(settings.MAIL_FRAME)(
            self.recipient, self.campaign, self.language
        )
        return frame

    def text(self) -> str:
        greeting, signature = self.frame()
        parts = [greeting, f"{self.body}\n{self.link()}", signature]
        return "\n\n".join(filter(None, parts)) + "\n"

    def forget(self, student_ids: Iterable[str]) -> None:
        """Take these students' names out, without saving."""
        self.calendar = ""  # its folded lines cannot be searched
        for name in sorted(map(self.names.pop, student_ids), key=len, reverse=True):
            whole = re.compile(rf"(?<!\w){re.escape(name)}(?!\w)")
            self.subject, self.body = whole.sub("[…]", self.subject), whole.sub("[…]", self.body)

    def is_outdated(self) -> bool:
        """Whether a later mail has left, after which this one would mislead."""
        later = Mail.objects.filter(
            recipient=self.recipient_id,
            campaign=self.campaign_id,
            status=Mail.Status.SENT,
            pk__gt=self.pk,
        )
        if self.with_key:  # what it asks for stands until a mail on the same matter asks nothing
            later = later.filter(path=self.path, with_key=False)
        return later.exists()


class MailServer(models.Model):
    """One row, if any: how the mail server is doing, for all workers to see."""

    class Trouble(models.TextChoices):
        UNREACHABLE = "unreachable", _("The mail server cannot be reached.")
        ENCRYPTION = "encryption", _("No encrypted connection to the mail server can be made.")
        SIGN_IN = "sign-in", _("The mail server does not let this site sign in.")
        SENDER = "sender", _("The mail server refuses this site’s sender address.")
        BUSY = "busy", _("The mail server is busy, or asks this site to slow down.")
        SILENT = "silent", _("The mail server stopped answering in the middle of a mail.")
        REFUSING = "refusing", _("The mail server refuses one mail after another.")

    trouble = models.CharField(max_length=12, choices=Trouble, blank=True)
    error = models.TextField(blank=True)
    failures = models.PositiveIntegerField(default=0, help_text="In a row.")
    failing_since = models.DateTimeField(null=True)
    paused_until = models.DateTimeField(null=True)
    recent = models.JSONField(default=list, help_text="When the last minute's mails left.")

    def __str__(self) -> str:
        return self.get_trouble_display()


def server_trouble() -> MailServer | None:
    """The server, while mail is waiting on a fault of its own."""
    return MailServer.objects.exclude(trouble="").first() if settings.SENDS_MAIL else None
