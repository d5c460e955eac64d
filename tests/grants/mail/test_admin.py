"""What admins and chairs are told of the mail server, and the test mail."""

import pytest
from django.core.exceptions import PermissionDenied
from django.core.management import CommandError, call_command
from django.urls import reverse

from grants.mail.models import server_trouble
from grants.operations import mailing, tasks
from tests.grants.mail.posting import post
from tests.support import signed_in, text_of

STATUS, TEST = "/admin/status/", "/admin/test-mail/"
REFUSAL = "530 5.7.0 Authentication required"


@pytest.fixture
def paused(relay, clock):
    relay.on_mail = lambda sender: REFUSAL
    post("Offer")
    relay.on_mail = lambda sender: None
    tasks.sweep()
    return relay


def test_the_admin_reads_the_cause_and_the_remedy_and_can_try_again(paused, admin):
    client = signed_in(admin)
    assert "Mail is paused" in text_of(client.get("/"))
    text = text_of(client.get(STATUS))
    assert REFUSAL in text
    assert "Check the user and the password" in text
    assert "Everything is working" not in text
    assert "Mail is paused" not in text_of(client.post("/admin/outbox/retry/", follow=True))
    assert paused.subjects == ["Offer"]


def test_the_chair_is_not_told_to_check_an_address(paused, campaign, chair, juror):
    home = reverse("dashboard:home", args=[campaign.pk])
    text = text_of(signed_in(chair).get(home))
    assert "No student’s address is at fault" in text
    assert REFUSAL not in text
    assert "Mail is paused" not in text_of(signed_in(juror).get(home))


def test_a_monitor_can_ask_about_mail(paused, capsys):
    call_command("status")
    assert "Mail is paused" in capsys.readouterr().err
    with pytest.raises(CommandError, match=REFUSAL):
        call_command("status", "--mail")


def test_a_test_mail_that_passes_ends_the_pause(paused, admin):
    page = signed_in(admin).post(TEST, {"email": "me@elsewhere.example"}, follow=True)
    assert "handed to the mail server" in text_of(page)
    assert paused.subjects == ["Test mail from PhD Grants", "Offer"]
    assert paused.received[0]["To"] == "me@elsewhere.example"
    assert server_trouble() is None


@pytest.mark.parametrize(
    ("step", "reply", "hint"),
    [("on_mail", "553 Not yours", "PHDGRANTS_FROM"), ("on_rcpt", "550 Who?", "refused this mail")],
)
def test_a_test_mail_that_fails_shows_the_servers_words(relay, admin, step, reply, hint):
    setattr(relay, step, lambda seen: reply)
    page = signed_in(admin).post(TEST, {"email": admin.email})
    assert page.status_code == 400
    assert reply in text_of(page)
    assert hint in text_of(page)


def test_only_an_admin_of_a_site_with_a_server_sends_one(admin, chair, settings):
    with pytest.raises(PermissionDenied):
        mailing.send_test_mail(chair, email=chair.email)
    settings.SENDS_MAIL = False
    assert "set EMAIL_URL" in text_of(signed_in(admin).post(TEST, {"email": admin.email}))


def test_the_status_page_repeats_the_starts_warnings(configure, admin):
    configure("smtp://grants:secret@127.0.0.1:25")
    assert "sends the password unencrypted" in text_of(signed_in(admin).get(STATUS))
