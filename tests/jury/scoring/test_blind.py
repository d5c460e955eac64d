from decimal import Decimal

import pytest
from django.urls import reverse

from grants.campaigns.models import Campaign
from jury.scoring import services
from tests.api import Api
from tests.factories import make_user
from tests.jury.scoring.panel import Panel
from tests.jury.scoring.test_recusal import everything_shown_to
from tests.jury.stages.contest import FILES, Contest
from tests.support import Tab, signed_in, text_of

MORE = ["meeting:home", "dashboard:launch", "dashboard:forecast"]


def everything(user, panel):
    pk, client = panel.campaign.pk, signed_in(user)
    shown = everything_shown_to(user, panel)
    urls = [reverse(name, args=[pk]) for name in MORE]
    urls += [
        f"{urls[0]}?stage={each}"
        for each in ["all", *panel.campaign.stages.values_list("pk", flat=True)]
    ]
    shown |= {url: text_of(client.get(url)).encode() for url in urls}
    for name in ("log:export", "imports:export"):
        shown[name] = client.get(
            reverse(name, kwargs={"campaign_id": pk, "extension": "csv"})
        ).content
    api = Api(user, pk)
    return shown | {path: api.send("get", path).content for path in ("candidacies/", "scores/")}


def reads(user, panel, text):
    return {where for where, page in everything(user, panel).items() if text.encode() in page}


@pytest.fixture
def blind(panel, chair):
    services.set_rules(chair, panel.campaign, blind_scoring=True)
    return panel


@pytest.mark.parametrize("long_list", [0, 100])
@pytest.mark.slow
def test_nothing_that_a_juror_reads_depends_on_scores_that_they_have_not_matched(
    blind, juror, other, monkeypatch, long_list
):
    monkeypatch.setattr("jury.scoring.recusal.LONG_LIST", long_list)
    blind.score_all(other, 10)
    blind.score(juror, "Record Ana 5\nFit Ana Optics 5\nMerit Optics 5")  # one box short
    before = everything(juror, blind)
    for box in ("Record Ana", "Fit Ana Optics", "Record Ben", "Fit Cleo Quarks", "Merit Proofs"):
        blind.score(other, f"{box} 17.7171")
    services.review(other, blind["Ana"], None, {}, comment="A star")
    assert everything(juror, blind) == before

    blind.score(juror, "Fit Ana Proofs abstain")
    form = blind.url("score-student", blind["Ana"])
    assert {form, blind.url("export-csv"), "log:export"} <= reads(juror, blind, "17.7171")
    assert form in reads(juror, blind, "A star")
    rows = Api(juror, blind.campaign.pk).list("candidacies/")
    assert [row["hidden"] for row in rows] == [False, True, True, True, True]  # Proofs is unscored


@pytest.mark.slow
def test_closing_a_stage_shows_its_scores_and_no_others(campaign, chair, juror):
    contest = Contest(campaign)
    services.set_rules(chair, campaign, blind_scoring=True)
    contest.score(chair, FILES + "\nRecord Bo 4.4141\nTalk Bo 7.7171")
    assert not reads(juror, contest, "4.4141")
    contest.close("Files")
    pair = contest.url("pair", contest.pair("Bo", "T2"))
    assert {pair, contest.url("export-csv")} <= reads(juror, contest, "4.4141")
    before = everything(juror, contest)
    contest.score(chair, "Talk Bo 8.8181")
    assert everything(juror, contest) == before
    contest.close("Interview", "Talk Ada 5\nTalk Cy 5")
    assert pair in reads(juror, contest, "8.8181")


def test_the_launch_ends_it_and_a_chair_is_blind_only_beside_the_form(blind, chair, juror, other):
    blind.score_all(other, "17.7171")
    seen = reads(chair, blind, "17.7171")
    assert blind.url("export-csv") in seen
    assert blind.url("score-student", blind["Ana"]) not in seen
    blind.launch()
    assert blind.url("export-csv") in reads(juror, blind, "17.7171")


def test_it_is_on_in_a_campaign_made_on_the_pages(db):
    user = make_user(creates_campaigns=True)
    fields = {"name": "Page", "grants": 1, "language": "en", "time_zone": "UTC"}
    signed_in(user).post(reverse("campaign-new"), fields | {"offers_end": "2099-01-01T12:00"})
    Api(user).post("campaigns/", {"name": "Program", "grants": 1}, 201)
    assert dict(Campaign.objects.values_list("name", "blind_scoring")) == {
        "Page": True,
        "Program": False,
    }


def test_an_old_tab_does_not_undo_a_comment(panel, juror):
    tab = Tab(juror, panel.url("score-student", panel["Ana"]))
    services.review(juror, panel["Ana"], None, {}, comment="Newer")
    assert "your comment became: “Newer”" in text_of(tab.save({"comment": "Older"}))
    assert tab.save({"comment": "Older"}).status_code == 302
    tab = Tab(juror, tab.url)
    services.review(juror, panel["Ana"], None, {}, comment="Newest")
    tab.save({"comment": "Older", f"score-{panel['Record'].pk}-0": "3"})
    assert (juror.comments.get().text, juror.scores.get().points) == ("Newest", Decimal(3))


@pytest.mark.slow
def test_comments_follow_recusal(campaign, juror, other):
    contest = Panel(campaign, criteria={"Fit": ("pair", 1)})
    services.review(other, contest["Ana"], None, {}, comment="Weak on optics")
    assert reads(juror, contest, "Weak on optics")
    services.declare_conflict(juror, contest["Optics"])
    assert not reads(juror, contest, "Weak on optics")
    services.declare_conflict(other, contest["Ana"])
    assert not reads(contest.chair, contest, "Weak on optics")
