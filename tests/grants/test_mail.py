import socket
from datetime import timedelta
from email import message_from_bytes, policy

import pytest
import time_machine
from aiosmtpd.controller import Controller
from django.core import mail
from django.db import transaction
from django.utils import timezone

from grants.mail import outbox, tasks
from grants.mail.models import Mail
from tests.factories import make_user

LINK = "accounts/mail/link.txt"


class Mailbox:
    def __init__(self):
        self.refused, self.received = set(), []

    async def handle_DATA(self, server, session, envelope):
        if self.refused.intersection(envelope.rcpt_tos):
            return "550 No such mailbox"
        self.received.append(message_from_bytes(envelope.content, policy=policy.default))
        return "250 OK"


@pytest.fixture
def smtp(settings, db):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", port
    server = Controller(Mailbox(), hostname="127.0.0.1", port=port)
    server.start()
    yield server.handler
    server.stop()


def test_a_refused_mail_holds_no_other_back_and_is_tried_again(smtp):
    first, second, third = people = [make_user() for _ in range(3)]
    smtp.refused.add(second.email)
    outbox.post(outbox.compose(person, LINK) for person in people)
    assert [message["To"] for message in smtp.received] == [first.email, third.email]
    assert "No such mailbox" in Mail.objects.failing().get(recipient=second).error

    smtp.refused.clear()
    with time_machine.travel(timezone.now() + timedelta(minutes=1)):
        tasks.sweep()
    assert smtp.received[-1]["To"] == second.email
    assert not Mail.objects.failing().exists()


def test_a_mail_that_never_goes_ends_as_failed(smtp):
    person = make_user()
    smtp.refused.add(person.email)
    outbox.send(person, LINK)
    for hours in range(2, 2 * tasks.MOST_ATTEMPTS, 2):
        with time_machine.travel(timezone.now() + timedelta(hours=hours)):
            tasks.sweep()
    assert Mail.objects.get().status == Mail.Status.FAILED


def test_a_task_delivered_twice_sends_once(db):
    outbox.send(make_user(), LINK)
    tasks.deliver()
    assert len(mail.outbox) == 1


def test_no_mail_tells_of_a_change_that_was_rolled_back(db):
    person = make_user()
    with transaction.atomic():
        outbox.send(person, LINK)
        transaction.set_rollback(True)
    tasks.sweep()
    assert not mail.outbox


def test_peoples_text_stays_text(smtp, campaign, chair):
    campaign.name = "R&D <b>Šťastná</b>"
    context = {"actor": "Eve\nBcc: eve@uni.example", "member": campaign.members.get()}
    outbox.send(chair, "campaigns/mail/invitation.txt", context, campaign=campaign)
    (message,) = smtp.received
    assert message["Subject"].endswith("R&D <b>Šťastná</b>")
    assert message["Bcc"] is None


def test_without_smtp_mail_stays_in_the_outbox(db, settings):
    settings.SENDS_MAIL = False
    outbox.send(make_user(), LINK)
    assert not mail.outbox
    assert Mail.objects.get().status == Mail.Status.WAITING
