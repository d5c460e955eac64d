from django.urls import reverse

from jury.scoring import services
from tests.factories import make_juror
from tests.jury.scoring.panel import Panel
from tests.jury.stages.contest import FILES, INTERVIEWS, Contest
from tests.support import signed_in, text_of


def read(user, campaign, query=""):
    return text_of(signed_in(user).get(reverse("meeting:home", args=[campaign.pk]) + query))


def test_candidates_stand_in_order_with_marks_spread_and_comments(campaign, chair, juror):
    panel = Panel(campaign, criteria={"Fit": ("pair", 1)})
    panel.score(chair, "Fit Ana Optics 8\nFit Ana Proofs 20\nFit Ben Proofs 15\nFit Ben Quarks 1")
    panel.score(juror, "Fit Ana Proofs 10")
    services.review(juror, panel["Ana"], None, {}, comment="<b>Thin</b> on proofs")
    assert (
        "1 Ana Proofs 15 15 10 Jurors disagree Juror <b>Thin</b> on proofs "
        "1 Ben Proofs 15 15 0 Cleo Quarks Not yet"
    ) in read(chair, campaign)
    services.declare_conflict(juror, panel["Proofs"])
    page = read(juror, campaign)
    assert "1 Ana Optics 8 8 0 2 Ben Quarks 1 1 0" in page
    assert "Points above" not in page


def test_a_weak_batch_does_not_make_a_juror_harsh(campaign, chair):
    panel = Panel(campaign, "\n".join(f"S{n} T 1 -" for n in range(6)), {"Record": ("student", 1)})
    for name, batch, points in [
        ("Ida", "012", 4),
        ("Jo", "012", 4),
        ("Kim", "345", 14),
        ("Lu", "345", 17),
    ]:
        panel.score(make_juror(campaign, name), "\n".join(f"Record S{n} {points}" for n in batch))
    assert "Kim Harsh -3 3 Ida 0 3 Jo 0 3 Lu Generous +3 3" in read(chair, campaign)


def test_it_ranks_by_the_stage_under_way_and_at_last_by_value(campaign, chair):
    contest = Contest(campaign)
    contest.score(chair, FILES)
    assert "4 Di T4 3.9 3.9 0" in read(chair, campaign)
    contest.close("Files")
    contest.close("Interview", INTERVIEWS)
    page = read(chair, campaign)
    assert (
        "Value Files Interview Spread Comments 1 Cy T3 3.85 4 3.7 0 2 Bo T2 3.8 4.4 3.2 0" in page
    )
    assert "Ada" not in page
    assert "3 Ada T1 Below the pass mark 2.9" in read(
        chair, campaign, f"?stage={contest['Interview'].pk}"
    )
