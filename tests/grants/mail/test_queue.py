"""One copy of each mail, in its turn, to the right address."""

import threading
import time
from datetime import timedelta

import pytest
from django.core.mail import get_connection
from django.db import connection
from django.utils import timezone

from grants.accounts.models import User
from grants.mail import claims, outbox, tasks
from grants.mail.models import Mail
from protocols import changes
from tests import runs
from tests.factories import add_pairs, make_user
from tests.grants.mail.posting import letter, post, post_many, wait
from tests.support import at_once

LATER = "451 4.2.0 Try again later"


def from_elsewhere(call):
    """For a hook of the relay: its thread must not keep a connection."""

    def hook(seen):
        try:
            call()
        finally:
            connection.close()

    return hook


def once(hook):
    hooks = [hook]
    return lambda seen: hooks.pop()(seen) if hooks else None


def test_of_two_workers_that_pick_one_mail_only_one_sends_it(relay, monkeypatch):
    letter("Offer").save()
    both_picked, pick, waited = threading.Barrier(2, timeout=20), claims.next_id, set()

    def pick_together():
        picked = pick()
        if threading.get_ident() not in waited:
            waited.add(threading.get_ident())
            both_picked.wait()
        return picked

    monkeypatch.setattr(claims, "next_id", pick_together)
    assert at_once(tasks.deliver, tasks.deliver) == [None, None]
    assert relay.subjects == ["Offer"]


def test_the_server_has_the_ten_minutes_that_the_standard_gives_it(relay):
    with get_connection() as backend:
        assert backend.connection.sock.gettimeout() >= 600


def test_a_server_slower_than_a_claim_lasts_gets_one_copy(relay, monkeypatch, clock):
    monkeypatch.setattr(claims, "RENEWAL_SECONDS", 0.01)

    def nine_minutes_pass():
        clock.shift(timedelta(minutes=9))
        for _ in range(300):
            if not Mail.objects.due().exists():
                break
            time.sleep(0.01)
        tasks.sweep()

    relay.once_kept = once(from_elsewhere(nine_minutes_pass))
    post("Offer")
    wait(clock, 60)
    assert relay.subjects == ["Offer"]
    assert Mail.objects.get().status == "sent"


def test_the_mail_of_a_dead_worker_is_taken_over(relay, clock):
    (mail := letter("Offer")).save()
    claims.claim(mail.pk)
    wait(clock, 30)
    assert relay.subjects == []
    wait(clock, 30)
    assert relay.subjects == ["Offer"]


def test_the_delay_between_tries_doubles_up_to_an_hour(relay, clock):
    relay.on_rcpt = lambda address: LATER
    mail, delays = post("Offer"), []
    for _ in range(12):
        mail.refresh_from_db()
        delays.append((mail.next_attempt_at - timezone.now()).total_seconds())
        clock.shift(delays[-1] - 1)
        tasks.sweep()
        assert relay.refusals == len(delays)
        wait(clock, 1, every=1)
    assert delays == [5, 10, 20, 40, 80, 160, 320, 640, 1280, 2560, 3600, 3600]


def test_every_try_of_a_mail_has_the_same_message_id(relay, clock):
    relay.on_data = once(lambda message: LATER)
    post("Offer")
    wait(clock, 15)
    post("Another")
    first, again, other = (message["Message-ID"] for message in relay.offered)
    assert first == again != other


def test_a_delayed_mail_holds_its_recipients_later_ones_and_nobody_elses(relay, clock):
    ana = make_user()
    relay.on_data = lambda message: LATER if message["Subject"] == "Waiting" else None
    post("Waiting", ana)
    offer = post("Offer", ana, urgent=True)
    post("For Ben")
    wait(clock, 60)
    assert relay.subjects == ["For Ben"]
    assert offer in Mail.objects.failing()  # so the chair is told

    relay.on_data = lambda message: None
    wait(clock, 120)
    assert relay.subjects == ["For Ben", "Waiting", "Offer"]
    assert not Mail.objects.failing().exists()


def test_an_offer_does_not_wait_out_an_earlier_mails_delay(relay):
    ana = make_user()
    letter("Waiting", ana, error=LATER, next_attempt_at=timezone.now() + timedelta(hours=1)).save()
    post("Offer", ana, urgent=True)
    assert relay.subjects == ["Waiting", "Offer"]


def test_a_mail_refused_for_its_content_soon_makes_way_and_is_then_outdated(relay, clock):
    ana = make_user()
    relay.on_data = lambda message: "554 Spam" if message["Subject"] == "Accepted" else None
    accepted = post("Accepted", ana)
    post("Revoked", ana)
    wait(clock, 30)
    assert relay.subjects == ["Revoked"]

    relay.on_data = lambda message: None
    outbox.retry(Mail.objects.all())
    assert relay.subjects == ["Revoked"]
    assert Mail.objects.get(pk=accepted.pk).status == "dropped"
    assert not Mail.objects.unsent().exists()


@pytest.mark.parametrize(
    ("later", "sent_again"),
    [
        ({"path": "/status/"}, True),
        ({"path": "/offer/", "with_key": True}, True),  # a reminder
        ({"path": "/offer/"}, False),  # a receipt, or the revocation
    ],
)
def test_an_offer_that_failed_is_outdated_only_by_its_end(relay, later, sent_again):
    ana = make_user()
    letter("Offer", ana, path="/offer/", with_key=True, status="failed", error="550").save()
    post("Later", ana, **later)
    outbox.retry(Mail.objects.all())
    assert ("Offer" in relay.subjects) is sent_again


def test_the_rate_is_kept_and_offers_go_first(relay, settings, clock):
    settings.MAILS_A_MINUTE = 3
    post_many(7)
    ana = make_user()
    post("Waiting", ana)
    post("Offer", ana, urgent=True)
    wait(clock, 45)
    assert (len(relay.received), relay.connections) == (3, 1)
    wait(clock, 30)
    assert relay.subjects[3:] == ["Waiting", "Offer", "Notice 3"]
    wait(clock, 75)
    assert len(relay.received) == 9


def test_workers_share_the_rate(relay, settings, clock):
    settings.MAILS_A_MINUTE = 4
    Mail.objects.bulk_create([letter("Notice") for _ in range(12)])
    assert at_once(*[tasks.deliver] * 3) == [None] * 3
    assert 1 <= len(relay.received) <= 4


def test_the_address_is_read_when_the_mail_is_claimed(relay):
    second = User.objects.filter(pk=(ben := make_user()).pk)
    relay.once_kept = once(from_elsewhere(lambda: second.update(email="right@uni.example")))
    outbox.post([letter("First"), letter("Second", ben)])
    assert relay.received[1]["To"] == "right@uni.example"


@pytest.mark.parametrize("name", ["Ana", "Ben"], ids=["being sent", "later in the batch"])
def test_after_a_correction_only_what_went_to_the_new_address_shows_as_sent(
    relay, campaign, chair, settings, name
):
    named = add_pairs(campaign, "Ana T1 1 9\nBen T2 1 8")
    runs.launch(campaign)
    student, settings.TASK_RUNNER = named[name], "tests.support.run_never"
    outbox.post(
        [letter(f"For {who}", named[who].user, campaign=campaign) for who in ("Ana", "Ben")]
    )
    relay.once_kept = once(
        from_elsewhere(
            lambda: changes.correct_address(chair, student, email="new@uni.example", reason="Typo")
        )
    )
    tasks.deliver()
    shown = Mail.objects.filter(recipient__email="new@uni.example").order_by("pk")
    assert {mail.status for mail in shown} == {"sent"}
    arrived = [message["Subject"] for message in relay.received if message["To"].startswith("new")]
    assert arrived == [mail.subject for mail in shown]
    assert arrived[0] == f"For {name}"
    assert relay.subjects.count("For Ben") == 1


def test_a_stored_address_that_would_be_mangled_is_never_marked_sent(relay):
    post("Offer", make_user(email="zoé.martin@uni.example"))
    assert not relay.offered
    assert "not an address" in Mail.objects.failing().get().error
