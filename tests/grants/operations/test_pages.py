import re
from datetime import timedelta

import pytest
import time_machine
from django.core import mail
from django.core.exceptions import PermissionDenied
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from grants.mail import outbox
from grants.mail.models import Mail
from grants.operations import services, tasks
from tests.factories import make_user
from tests.support import signed_in, text_of

STATUS, OUTBOX, RETRY = "/admin/status/", "/admin/outbox/", "/admin/outbox/retry/"


def stored_mail(user=None, **fields):
    message = outbox.compose(user or make_user(), "accounts/mail/link.txt", with_key=True)
    vars(message).update(fields)
    message.save()
    return message


def page_of(message):
    return reverse("operations:mail", args=[message.pk])


def broken_sweep():
    raise RuntimeError


def waiting():
    return {"Pigeons to feed": 7}


def test_the_status_page_tells_when_the_sweep_has_stopped(admin):
    client = signed_in(admin)
    assert "No sweep" in text_of(client.get(STATUS))
    tasks.sweep()
    assert "Everything is working" in text_of(client.get(STATUS))
    with time_machine.travel(timezone.now() + timedelta(minutes=5)):
        text = text_of(client.get(STATUS))
    assert "Background work has stopped" in text
    assert "Everything is working" not in text


def test_a_failing_part_of_the_sweep_shows_and_holds_no_other_back(admin, settings):
    settings.SWEEPS = [f"{__name__}.broken_sweep", *settings.SWEEPS]
    stored_mail()
    tasks.sweep()
    assert len(mail.outbox) == 1
    assert "stopped or is failing" in text_of(signed_in(admin).get(STATUS))


def test_the_status_page_counts_the_work_of_every_part(admin, settings):
    settings.SWEEPS = [*settings.SWEEPS, f"{__name__}.broken_sweep"]
    stored_mail()
    stored_mail(error="550")
    stored_mail(status="sent")
    text = text_of(signed_in(admin).get(STATUS))
    assert "Mails to send 2" in text
    assert "Pigeons to feed 7" in text
    assert "1 mail could not be delivered" in text


def test_failed_mail_shows_its_error_and_can_be_tried_again(admin):
    failed = stored_mail(status="failed", attempts=32, error="550 <No such mailbox>")
    client = signed_in(admin)
    assert "550 <No such mailbox>" in text_of(client.get(OUTBOX))
    assert client.get(RETRY).status_code == 405
    assert "No mail is waiting" in text_of(client.post(RETRY, follow=True))
    assert [message.to for message in mail.outbox] == [[failed.recipient.email]]


def test_without_smtp_the_admin_passes_on_a_link_that_works(admin, settings):
    settings.SENDS_MAIL = False
    message, client = stored_mail(), signed_in(admin)
    assert "1 mail is waiting for you" in text_of(client.get(STATUS))
    link = re.search(r"/sign-in/link/\S+", text_of(client.get(page_of(message))))[0]
    recipient = Client()
    recipient.post(link)
    assert recipient.session["_auth_user_id"] == str(message.recipient_id)

    assert "No mail is waiting" in text_of(client.post(page_of(message), follow=True))
    text = text_of(client.get(page_of(message), follow=True))
    assert "already left" in text
    assert "/sign-in/link/" not in text


def test_with_smtp_the_admin_never_sees_a_link(admin):
    text = text_of(signed_in(admin).get(page_of(stored_mail(error="550"))))
    assert "Someone asked for a link" in text
    assert "/sign-in/link/" not in text


def test_with_smtp_only_a_refused_mail_can_be_marked(admin):
    due, refused, client = stored_mail(), stored_mail(error="550"), signed_in(admin)
    assert client.post(page_of(due)).status_code == 400
    client.post(page_of(refused))
    assert list(Mail.objects.filter(status="sent")) == [refused]


def test_the_outbox_is_searched_and_paged_in_a_fixed_number_of_queries(admin, campaign):
    client = signed_in(admin)
    stored_mail(make_user(email="ana@uni.example"), campaign_id=campaign.pk)
    with CaptureQueriesContext(connection) as few:
        client.get(OUTBOX)
    count = len(few)
    for _ in range(60):
        stored_mail(campaign_id=campaign.pk)
    with CaptureQueriesContext(connection) as many:
        assert "Page 1 of 2" in text_of(client.get(OUTBOX))
    assert len(many) == count
    found = client.get(OUTBOX, {"q": "ANA@\0"}).context["page"]
    assert [message.recipient.email for message in found] == ["ana@uni.example"]


def test_the_outbox_lists_the_refused_and_then_the_oldest_first(admin):
    old, urgent, refused = stored_mail(), stored_mail(urgent=True), stored_mail(error="550")
    assert list(signed_in(admin).get(OUTBOX).context["page"]) == [refused, old, urgent]


@pytest.mark.parametrize("search", ["élodie", "ÉCOLE (été"])
def test_the_outbox_finds_accented_letters_in_any_capitals(admin, search):
    stored_mail()
    wanted = stored_mail(make_user("Élodie"), subject="Une école (Été)")
    assert list(signed_in(admin).get(OUTBOX, {"q": search}).context["page"]) == [wanted]


def test_only_an_admin_gets_in(chair):
    message, client = stored_mail(error="550"), signed_in(chair)
    for path in (STATUS, OUTBOX, RETRY, page_of(message)):
        assert client.get(path).status_code == client.post(path).status_code == 403
    with pytest.raises(PermissionDenied):
        services.pass_on(chair, message)
    with pytest.raises(PermissionDenied):
        services.retry_mail(chair)
    assert Mail.objects.failing().get() == message
