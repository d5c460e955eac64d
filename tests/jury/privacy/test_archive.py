import io
import json
from decimal import Decimal
from zipfile import ZipFile

from django.urls import reverse

from grants.campaigns.services import update_campaign
from protocols import answering
from tests.factories import add_pairs
from tests.runs import TABLE, finish, launch, reply
from tests.support import signed_in


def download(user):
    archive = ZipFile(io.BytesIO(signed_in(user).get(reverse("privacy:download")).content))
    return archive, json.loads(archive.read("data.json"))


def test_a_student_gets_all_that_is_theirs_and_nothing_else(campaign):
    named = add_pairs(campaign, TABLE)
    ana = named["Ana"]
    ana.candidacies.filter(rank=1).update(value=Decimal("9.8765"))
    ana.opinions.create(topic=ana.candidacies.first().topic, comment="Between ourselves")
    ana.documents.create(name="../Šárka’s CV.pdf", size=8, content=b"%PDF-Ana")
    named["Ben"].documents.create(name="Ben.pdf", size=8, content=b"%PDF-Ben")
    launch(campaign)
    reply(ana, "decline", cut=1)
    finish(campaign)

    archive, data = download(ana.user)

    (application,) = data["applications"]
    assert data["account"]["email"] == ana.email
    assert application["ranking"] == [{"rank": 1, "topic": "Algae"}, {"rank": 2, "topic": "Bees"}]
    assert [(o["topics"], o["status"], o["announced_topic"]) for o in application["offers"]] == [
        (["Algae", "Bees"], "declined", None),
        (["Algae"], "accepted", "Algae"),
    ]
    assert "your PhD grant and its topic" in data["mails"][-1]["subject"]
    (file,) = [document["file"] for document in application["documents"]]
    assert archive.namelist() == ["data.json", file]
    assert file.endswith("-Šárka-s-CV.pdf")
    assert ".." not in file
    assert archive.read(file) == b"%PDF-Ana"
    for secret in ("9.8765", "Ben", named["Ben"].email, "Between ourselves", "/sign-in/"):
        assert secret not in archive.read("data.json").decode()


def test_it_says_when_an_offer_was_accepted_even_after_a_withdrawal(campaign, time_machine):
    ana = add_pairs(campaign, TABLE)["Ana"]
    time_machine.move_to("2020-05-04T10:00Z", tick=False)
    launch(campaign)
    reply(ana)
    time_machine.move_to("2020-05-06T10:00Z", tick=False)
    answering.withdraw(ana.user, ana)
    (offer,) = download(ana.user)[1]["applications"][0]["offers"]
    assert offer["accepted_at"] == "2020-05-04T10:00:00Z"
    assert offer["answered_or_ended_at"] == "2020-05-06T10:00:00Z"


def test_a_draft_offer_is_not_given_away(campaign, chair):
    named = add_pairs(campaign, TABLE)
    update_campaign(chair, campaign, chair_approves=True)
    launch(campaign)
    assert named["Ana"].offers.drafts().exists()
    assert download(named["Ana"].user)[1]["applications"][0]["offers"] == []


def test_staff_get_their_account_and_seats(chair):
    _archive, data = download(chair)
    assert data["jury_seats"] == [{"campaign": "Doctoral grants", "role": "chair"}]
    assert "password" not in data["account"]
