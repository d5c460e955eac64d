from datetime import UTC, datetime

import pytest
import time_machine
from django.core import mail
from django.urls import reverse

from grants.campaigns.models import Action, Campaign
from jury.changes import kinds
from protocols import changes
from tests import runs
from tests.factories import add_pairs, make_user
from tests.runs import awaited, open_offer, reply
from tests.support import signed_in, text_of

WHY = {"reason": "The jury decided so."}


@pytest.fixture(autouse=True)
def clock():
    with time_machine.travel(datetime(2027, 3, 23, 12, tzinfo=UTC)) as traveller:
        yield traveller


@pytest.fixture
def named(campaign, juror):
    campaign.members.create(user=make_user(), role="chair")
    Campaign.objects.update(time_zone="Europe/Paris", silence=Campaign.Silence.WAITS)
    named = add_pairs(campaign, runs.TABLE)
    runs.launch(campaign)
    return named


@pytest.fixture
def client(chair):
    return signed_in(chair)


def page(campaign, kind, student=None):
    if student:
        return reverse("changes:student-change", args=[campaign.pk, student.pk, kind])
    return reverse("changes:change", args=[campaign.pk, kind])


FUNDING = {*kinds.OF_THE_FUNDS, "student-groups"}  # in test_funds.py
LATE = {"name": "Eve", "email": "eve@uni.example", "topic1": "comets", "rank1": 1, "value1": "7,5"}
CASES = {
    "pause": (None, {}, Action.RUN_PAUSED),
    "resume": (None, {}, Action.RUN_RESUMED),
    "grants": (None, {"grants": 3}, Action.GRANTS_SET),
    "late-applicant": (None, LATE, Action.STUDENT_ADDED_LATE),
    "withdraw-topic": (None, {"topic": "Comets"}, Action.TOPIC_WITHDRAWN),
    "move-end": (None, {"offers_end": "2027-09-01T12:00"}, Action.END_MOVED),
    "protocol": (None, {"protocol": "rolling"}, Action.PROTOCOL_SWITCHED),
    "close-early": (None, {}, Action.RUN_CLOSING),
    "reopen": (None, {"offers_end": "2027-09-01T12:00"}, Action.RUN_REOPENED),
    "answer": ("Ana", {"answer": "decline-1"}, Action.OFFER_DECLINED),
    "extend": ("Ana", {"deadline": "2027-04-01T12:00"}, Action.OFFER_EXTENDED),
    "silence": ("Ana", {}, Action.OFFER_EXPIRED),
    "withdrawal": ("Dan", {}, Action.STUDENT_WITHDREW),
    "readmit": ("Ana", {}, Action.STUDENT_READMITTED),
    "value": ("Dan", {"value": "3.25"}, Action.VALUE_CORRECTED),
    "address": ("Dan", {"email": "dan@uni.example"}, Action.ADDRESS_CORRECTED),
    "revoke": ("Ana", {}, Action.OFFER_REVOKED),
}


@pytest.mark.parametrize("kind", sorted({*kinds.OF_THE_RUN, *kinds.OF_A_STUDENT} - FUNDING))
def test_each_change_shows_its_consequences_then_is_logged_and_told(
    client, clock, campaign, chair, named, kind
):
    name, fields, action = CASES[kind]
    ids = {"offer": open_offer(named["Ana"]).pk, "candidacy": named["Dan"].candidacies.get().pk}
    prepare = {
        "resume": lambda: changes.pause(chair, campaign, **WHY),
        "reopen": lambda: runs.finish(campaign),
        "silence": lambda: clock.move_to(datetime(2027, 3, 30, tzinfo=UTC)),
        "readmit": lambda: reply(named["Ana"], "withdraw"),
    }
    prepare.get(kind, lambda: None)()
    url, data = page(campaign, kind, named.get(name)), fields | ids | WHY
    mail.outbox.clear()

    assert "This field is required" in text_of(client.post(url, fields | ids))
    preview = text_of(client.post(url, data))
    assert "Nothing has changed yet" in preview
    assert WHY["reason"] in preview
    assert not campaign.entries.filter(action=action).exists()
    assert not mail.outbox

    for _ in range(2):
        client.post(url, data | {"confirm": ""})
    assert campaign.entries.get(action=action).note.text == WHY["reason"]
    assert mail.outbox
    assert runs.verdict(campaign).problem is None


def test_the_consequences_name_the_next_offer_and_a_weaker_guarantee(client, campaign, named):
    more = text_of(client.post(page(campaign, "grants"), {"grants": 3} | WHY))
    assert "Next offers Cleo — Comets" in more
    late = text_of(client.post(page(campaign, "late-applicant"), LATE | WHY))
    assert "New The best matching that keeps the promises" in late
    assert "Comets (rank 1, value 7.5)" in late
    assert awaited(campaign) == ["Ana", "Ben"]


def test_a_change_that_would_break_a_promise_is_refused_on_the_page(client, campaign, named):
    refusal = client.post(page(campaign, "grants"), {"grants": 1, "confirm": ""} | WHY)
    assert "break the promise made to Ben" in text_of(refusal)
    assert WHY["reason"] in text_of(refusal)


def test_a_deadline_is_typed_in_the_campaigns_zone(client, campaign, named):
    data = {"deadline": "2027-03-28T18:30", "confirm": ""} | WHY
    client.post(page(campaign, "extend", named["Ana"]), data)
    assert open_offer(named["Ana"]).deadline == datetime(2027, 3, 28, 16, 30, tzinfo=UTC)
    assert "Sunday 28 March 2027 at 18:30 (Paris, CEST)" in mail.outbox[-1].subject


def test_half_a_line_of_a_late_application_is_an_error(client, campaign, named):
    response = client.post(page(campaign, "late-applicant"), LATE | {"topic2": "Bees"} | WHY)
    assert "Topic 2 needs a title, a rank and a value" in text_of(response)


def test_the_menus_offer_what_applies(client, campaign, named):
    menu = text_of(client.get(reverse("changes:menu", args=[campaign.pk]), {"q": "cle"}))
    assert ("Cleo" in menu, "Ana" in menu, "Reopen" in menu) == (True, False, False)
    cleo = text_of(client.get(reverse("changes:student", args=[campaign.pk, named["Cleo"].pk])))
    assert ("Record a withdrawal" in cleo, "Revoke" in cleo) == (True, False)


@pytest.mark.parametrize(("name", "warned"), [("CLÉO", True), ("Eve", False)])
def test_a_late_applicant_who_may_be_in_the_run_already_is_pointed_out(
    client, campaign, named, name, warned
):
    text = text_of(client.post(page(campaign, "late-applicant"), LATE | {"name": name} | WHY))
    assert "Nothing has changed yet" in text
    assert (f"could win two grants: Cleo ({named['Cleo'].email})" in text) is warned
