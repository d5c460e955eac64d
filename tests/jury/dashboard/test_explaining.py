from datetime import timedelta

import pytest
from django.core import mail
from django.utils import timezone

from grants.campaigns.models import Campaign
from jury.dashboard.drawing import diagram_of
from jury.dashboard.explaining import what_if, why
from protocols import answering, changes
from protocols.models import Offer
from tests import runs
from tests.factories import add_pairs, chair_of, make_campaign, make_supervisor
from tests.jury.dashboard.pages import read, url
from tests.support import signed_in


def fresh_offer(student):
    return Offer.objects.open().get(student=student)


def test_the_reason_tells_who_moves_and_what_the_total_gains(campaign, chair):
    named = add_pairs(campaign, "Ana Algae 1 9\nAna Bees 2 8\nBen Algae 1 6.5")
    runs.launch(campaign, "sequential")
    runs.reply(named["Ana"])
    page = read(chair, campaign, "offer", fresh_offer(named["Ben"]).pk)
    assert "Ben would get “Algae”, move 1 student" in page
    assert "add 5.5 to the total value" in page
    assert "Ana moves from “Algae” to “Bees”." in page


def test_a_move_forced_by_a_cap_says_so(campaign, chair):
    named = add_pairs(campaign, "Ana Algae 1 9\nAna Comets 2 8\nBen Bees 1 6")
    campaign.topics.exclude(title="Comets").update(supervisor=make_supervisor(campaign, cap=1))
    runs.launch(campaign, "sequential")
    runs.reply(named["Ana"])
    offer = fresh_offer(named["Ben"])
    page = read(chair, campaign, "offer", offer.pk)
    assert "from “Algae” to “Comets”, to make room under the supervisor’s cap" in page
    diagram = diagram_of(why(chair, offer).path)
    heights = {box.lines[0][0]: box.y for box in diagram.students + diagram.topics}
    assert (heights["Ben"], heights["Ana"]) == (heights["Bees"], heights["Comets"])
    assert diagram.departures == [(heights["Algae"], heights["Ana"])]


def test_an_offer_is_explained_by_the_protocol_that_made_it(campaign, chair, named):
    runs.launch(campaign, "sequential")
    for protocol in ("rolling", "safe"):
        changes.switch_protocol(chair, campaign, protocol=protocol, reason="Hurry")
    assert why(chair, fresh_offer(named["Ana"])).protocol == "sequential"
    assert why(chair, fresh_offer(named["Ben"])).protocol == "rolling"


def test_the_history_marks_what_the_chair_did(campaign, chair, named, run):
    offer = fresh_offer(named["Ana"])
    answering.answer(chair, offer, answering.Answer.ACCEPT, reason="By <b>phone</b>")
    changes.revoke(chair, named["Ana"], reason="Failed the degree")
    page = read(chair, campaign, "offer", offer.pk)
    assert "Offer accepted Recorded by Chair for the student By <b>phone</b>" in page
    assert "Promise revoked by the jury by Chair Failed the degree" in page
    assert "withdrew" not in page
    assert "Chair for the student" not in read(
        chair, campaign, "offer", runs.reply(named["Ben"]).pk
    )


@pytest.mark.parametrize("answer", ["accept", "decline", "withdraw"])
def test_what_if_foretells_the_next_offers_and_leaves_no_trace(campaign, chair, named, answer):
    run = runs.launch(campaign, "sequential")
    before = (len(mail.outbox), campaign.entries.count(), run.history.count())
    foretold = what_if(chair, fresh_offer(named["Ana"])).offers[answer]
    assert (len(mail.outbox), campaign.entries.count(), run.history.count()) == before
    runs.reply(named["Ana"], answer, cut=1 if answer == "decline" else None)
    assert foretold
    assert {offer.student_id: tuple(offer.topics) for offer in run.offers.open()} == foretold


def test_what_if_respects_the_end_a_pause_and_an_early_close(campaign, chair, named, run):
    def page():
        return read(chair, campaign, "what-if", named["Ana"].offers.get().pk)

    assert "withdraws Cleo would get a new offer, for “Comets” only." in page()
    assert "too little time" not in page()
    Campaign.objects.update(offers_end=fresh_offer(named["Ana"]).deadline)
    assert "An answer close to the deadline" in page()
    Campaign.objects.update(offers_end=timezone.now() + timedelta(hours=1))
    assert "no offer goes out: too little time" in page()
    changes.pause(chair, campaign, reason="Budget")
    assert "while the run is paused" in page()
    changes.close_early(chair, campaign, reason="Budget")
    assert "the run is closing early" in page()
    runs.reply(named["Ana"])
    assert "This offer is not open" in page()


def test_an_offer_is_not_found_through_another_campaign(named, run):
    other = make_campaign()
    client = signed_in(chair_of(other))
    for name in ("offer", "what-if"):
        assert client.get(url(other, name, fresh_offer(named["Ana"]).pk)).status_code == 404
