"""A fault of the mail server pauses the queue, and is held against no mail."""

import pytest
from django.utils import timezone

from grants.mail import outbox
from grants.mail.models import Mail, server_trouble
from tests.grants.mail.posting import letter, post, post_many, wait
from tests.grants.mail.relay import Relay, listening
from tests.servers import HOST

DAY = 24 * 3600


def test_a_wrong_password_is_tried_once_and_then_ever_more_rarely(configure, db, clock, caplog):
    with listening(Relay(password="right")) as relay:
        configure(f"smtp://grants:wrong@{HOST}:{relay.port}")
        for _ in range(10):
            post("Offer")
        assert relay.connections == 1
        wait(clock, 3600, every=60)
        assert relay.connections == 8
        assert server_trouble().trouble == "sign-in"
        assert "Mail is paused" in caplog.text
        assert set(Mail.objects.values_list("attempts", "error")) == {(0, "")}

        relay.password = "wrong"
        outbox.resume()
        assert len(relay.received) == 10
        assert server_trouble() is None


def test_no_mail_is_given_up_while_the_server_is_away_for_days(configure, db, clock):
    relay = Relay()
    configure(f"smtp://{HOST}:{relay.port}")
    post("Offer")
    wait(clock, 3 * DAY, every=7200)
    assert server_trouble().trouble == "unreachable"
    assert not Mail.objects.failing().exists()
    with listening(relay):
        wait(clock, 300)
    assert relay.subjects == ["Offer"]


@pytest.mark.parametrize("step", ["on_mail", "on_rcpt", "on_data"])
def test_a_server_that_limits_the_rate_is_left_alone_and_gets_offers_first(relay, clock, step):
    kept_at = []
    relay.once_kept = lambda message: kept_at.append(timezone.now())

    def limit(seen):
        if sum((timezone.now() - at).total_seconds() < 60 for at in kept_at) >= 5:
            return "421 4.4.2 Message submission rate for this client has exceeded the limit"
        return None

    setattr(relay, step, limit)
    post_many(14)
    post("Offer", urgent=True)
    assert (relay.refusals, server_trouble().trouble) == (1, "busy")
    assert not Mail.objects.failing().exists()
    wait(clock, 240)
    assert relay.subjects[5] == "Offer"
    assert len(set(relay.subjects)) == len(relay.subjects) == 15
    assert relay.refusals <= 8


@pytest.mark.parametrize(
    ("step", "reply", "trouble"),
    [
        ("on_mail", "530 5.7.0 Authentication required", "sign-in"),
        ("on_mail", "550 5.7.30 Basic authentication is not supported", "sign-in"),
        ("on_mail", "553 Not your address", "sender"),
        ("on_mail", "451 Local error", "busy"),
        ("on_rcpt", "553 5.7.1 <g@uni.example>: Sender address rejected: not owned", "sender"),
        ("on_rcpt", "450 4.7.1 Error: too much mail from this client", "busy"),
        ("on_rcpt", "452 4.3.1 Insufficient system storage", "busy"),
        ("on_data", "554 5.2.252 SendAsDenied", "sender"),
        ("on_data", "550 5.4.5 Daily sending quota exceeded", "busy"),
        ("on_data", "451 Ratelimit reached", "busy"),
        ("on_data", "hang up", "silent"),
    ],
)
def test_these_are_the_servers_trouble(relay, step, reply, trouble):
    setattr(relay, step, lambda seen: reply)
    post_many(3)
    assert (relay.refusals, server_trouble().trouble) == (1, trouble)
    assert not Mail.objects.failing().exists()


@pytest.mark.parametrize(
    "reply",
    ["550 5.1.1 User unknown", "550 No such mailbox", "452 4.2.2 Full", "450 4.2.1 Rate limited"],
)
def test_these_are_each_mails_own_however_many(relay, reply):
    relay.on_rcpt = lambda address: reply
    post_many(7)
    assert [mail.error for mail in Mail.objects.failing()] == [reply] * 7
    assert server_trouble() is None


@pytest.mark.parametrize("reply", ["554 5.7.1 Relay access denied", "451 Not now"])
def test_one_doubtful_refusal_after_another_pauses_the_queue(relay, reply):
    relay.on_rcpt = lambda address: reply
    post_many(12)
    assert (relay.refusals, server_trouble().trouble) == (5, "refusing")


@pytest.mark.parametrize(("reply", "seconds"), [("hang up", 15), ("421 Closing", 360)])
def test_one_mail_that_upsets_the_server_does_not_block_the_rest(relay, clock, reply, seconds):
    relay.on_data = lambda message: reply if message["Subject"] == "Poison" else None
    outbox.post([letter("Poison", urgent=True), letter("Offer"), letter("Notice")])
    wait(clock, seconds)
    assert relay.subjects == ["Offer", "Notice"]
