"""A relay takes an offer's mail, and sends it back later."""

from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.urls import reverse

from protocols import changes, sweep
from protocols.timekeeping.bounces import record_bounce
from tests import runs
from tests.factories import add_pairs
from tests.support import signed_in, text_of


@pytest.fixture
def offer(relay, campaign, clock):
    ana = add_pairs(campaign, "Ana Tides 1 9")["Ana"]
    runs.launch(campaign)
    return runs.open_offer(ana)


def page(name, offer):
    return reverse(f"dashboard:{name}", args=[offer.run.campaign_id, offer.pk])


def test_a_bounced_offer_does_not_expire_and_goes_to_the_corrected_address(
    offer, relay, campaign, chair, clock
):
    client = signed_in(chair)
    assert "Handed to the mail server on" in text_of(client.get(page("offer", offer)))
    form = client.get(page("bounced", offer)).context["form"].initial
    for _click in range(2):
        text = text_of(client.post(page("bounced", offer), form, follow=True))
    assert f"Bounced {offer.student.email} Correct the address" in text
    assert campaign.entries.filter(action="offer.bounced").count() == 1
    assert "bounced" in text_of(client.get(reverse("log:entries", args=[campaign.pk])))
    assert list(offer.run.offers.undelivered()) == [offer]

    clock.shift(timedelta(days=9))
    sweep.sweep()
    assert runs.open_offer(offer.student) == offer
    assert sum(message["To"] == offer.student.email for message in relay.received) == 1

    changes.correct_address(chair, offer.student, email="ana@right.example", reason="Bounced")
    assert "ana@right.example" in [message["To"] for message in relay.received]
    assert not offer.run.offers.undelivered().exists()


def test_the_chair_alone_tries_a_bounced_mail_again(offer, relay, campaign, chair, admin):
    record_bounce(chair, offer, mail_id=offer.mail_id)
    signed_in(admin).post(reverse("operations:retry"))
    assert offer.run.offers.undelivered().exists()
    signed_in(chair).post(reverse("dashboard:retry-mail", args=[campaign.pk]))
    assert sum(message["To"] == offer.student.email for message in relay.received) == 2
    assert runs.open_offer(offer.student).expires_by_itself


def test_an_old_tab_does_not_mark_the_mail_to_the_new_address(offer, chair):
    changes.correct_address(chair, offer.student, email="ana@right.example", reason="Typo")
    response = signed_in(chair).post(page("bounced", offer), {"mail_id": offer.mail_id})
    assert "a newer one has replaced it" in text_of(response)
    assert not offer.run.offers.undelivered().exists()


def test_only_the_chair_records_one_and_only_of_an_open_offer(offer, chair, juror):
    with pytest.raises(PermissionDenied):
        record_bounce(juror, offer, mail_id=offer.mail_id)
    runs.reply(offer.student)
    with pytest.raises(ValidationError, match="no longer open"):
        record_bounce(chair, offer, mail_id=offer.mail_id)
