"""Each student without a grant reads what really happened, and so does the jury."""

import pytest
from django.urls import reverse

from jury.results import tasks
from protocols import answering, changes
from tests import runs
from tests.api import Api
from tests.factories import add_pairs, make_student
from tests.support import mails_to, signed_in, text_of

TABLE = """
    Ana Tides 1 20
    Ben Reefs 1 9
    Ben Frost 2 9
    Ivy Tides 1 3
    Ivy Moss  2 8
    Kai Tides 1 3
    Kai Dunes 2 7
    Lou Ferns 1 6
    Max Gulls 1 5
    Ned Heath 1 4
    Oli Heath 1 2
    Pia Heath 1 1
"""
THEY_READ = {
    "Ben": "You declined the jury’s offer and left the competition.",
    "Ivy": "You declined the jury’s offer and stayed in the running for fewer topics.",
    "Kai": "You declined the jury’s offer, and later withdrew",
    "Lou": "You accepted a grant, and later gave it up.",
    "Max": "revoked",
    "Oli": "We are sorry: the jury has no grant for you.",
    "Pia": "You withdrew from the competition.",
    "Gus": "it ranked no topic",
}
THE_JURY_READS = {
    "Ben": ("withdrew", "Declined an offer, and left the competition."),
    "Ivy": ("topic-full", "Declined an offer, and kept fewer topics. No place is left"),
    "Kai": ("withdrew", "Declined an offer, and later withdrew."),
    "Lou": ("withdrew", "Accepted a grant, and later gave it up."),
    "Pia": ("withdrew", "Withdrew from the competition."),
}


@pytest.fixture
def named(campaign, chair):
    named = add_pairs(campaign, TABLE) | {"Gus": make_student(campaign, "Gus")}
    runs.launch(campaign)
    runs.reply(named["Ana"])
    runs.reply(named["Ben"], "withdraw")
    runs.reply(named["Ivy"], "decline", cut=1)
    runs.reply(named["Kai"], "decline", cut=1)
    runs.reply(named["Lou"])
    for name in ("Kai", "Lou", "Pia"):
        answering.withdraw(named[name].user, named[name])
    changes.revoke(chair, named["Max"], reason="No degree")
    runs.finish(campaign)
    return named


def test_the_last_mail_and_the_page_tell_each_their_own_story(campaign, named):
    for name, words in THEY_READ.items():
        user = named[name].user
        page = signed_in(user).get(reverse("answers:status", args=[campaign.pk]))
        assert words in text_of(page), name
        assert words in mails_to(user)[-1].body, name
        assert ("sorry" in mails_to(user)[-1].body) == (name in ("Ivy", "Oli")), name


def test_the_jurys_reasons_tell_of_declining_under_the_same_codes(campaign, chair, named):
    tasks.sweep()
    page = text_of(signed_in(chair).get(reverse("results:why", args=[campaign.pk])))
    rows = {row["student"]: row for row in Api(chair, campaign.pk).list("results/unfunded/")}
    for name, (code, words) in THE_JURY_READS.items():
        assert f"{name} {words}" in page
        assert rows[named[name].pk]["reason"] == code
        assert rows[named[name].pk]["text"].startswith(words)
