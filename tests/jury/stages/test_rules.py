from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import timezone

from grants.campaigns.models import Campaign
from grants.campaigns.services import remove_member
from jury.dashboard.launch import launch, preview
from jury.preparation.services import set_ranking
from jury.scoring import memory
from jury.scoring import services as scoring
from jury.scoring.queue import queue_of
from jury.scoring.rounds import Round
from jury.scoring.values import count_unvalued
from jury.stages import services
from jury.stages.lists import StageList
from jury.stages.marks import tallies_of, tally
from jury.stages.warnings import warnings_of
from protocols.launching import competing_pairs
from students.selection.selectors import invited
from tests.factories import add_pairs, make_juror
from tests.funding import make_fund, make_group
from tests.jury.scoring.panel import Panel
from tests.jury.stages.contest import FILES, INTERVIEWS, Contest


def refused(code, call, *args, **kwargs):
    with pytest.raises(ValidationError) as caught:
        call(*args, **kwargs)
    assert code in [
        e.code for errors in caught.value.update_error_dict({}).values() for e in errors
    ]


def competing(campaign):
    return sorted(f"{pair.student} {pair.topic}" for pair in competing_pairs(campaign))


def test_everyone_tied_with_the_last_goes_through(contest, chair):
    contest.score(chair, FILES + "\nRecord Di 4")
    assert contest.through("Files") == ["Ada", "Bo", "Cy", "Di"]


def test_ties_and_pass_marks_are_judged_before_any_rounding(campaign, chair, juror):
    contest = Contest(campaign, lets_through=1, pass_mark=Decimal(3))
    contest.score(chair, "Record Ada 4.0001\nRecord Bo 4.0001\nRecord Cy 3\nRecord Di 3")
    contest.score(juror, "Record Ada 4.0001\nRecord Bo 4\nRecord Cy 2.9999")
    assert list(contest.results("Files").values()) == [
        "through",
        "not-shortlisted",
        "below-pass-mark",
        "not-shortlisted",
    ]


def test_a_value_is_rounded_once(contest, chair, juror):
    contest.score(chair, "Record Ada 0.0001\nTalk Ada 0")
    contest.score(juror, "Record Ada 0")
    assert contest.value("Ada", "T1") == 0  # from a rounded mark, it would be 0.0001
    services.save_stage(chair, contest.campaign, contest["Files"], weight=3)
    contest.score(chair, "Record Ada 10\nTalk Ada 1")
    assert contest.value("Ada", "T1") == 4


def test_a_stage_without_weight_only_sifts(campaign, chair):
    contest = Contest(campaign, weight=0, lets_through=3)
    contest.close("Files", FILES)
    assert count_unvalued(campaign) == 3
    contest.score(chair, INTERVIEWS)
    assert (contest.value("Cy", "T3"), count_unvalued(campaign)) == (Decimal("3.7"), 0)


def test_a_pair_below_the_pass_mark_is_out_and_its_student_goes_on(campaign, chair):
    table = "Ada T1 1 -\nAda T2 2 -\nBo T1 1 -\nCy T2 1 -"
    contest = Contest(campaign, table, about="pair", pass_mark=Decimal(10), lets_through=2)
    contest.close("Files", "Record Ada T1 9\nRecord Ada T2 15\nRecord Bo T1 12\nRecord Cy T2 11")
    assert competing(campaign) == ["Ada T2", "Bo T1"]
    t1, t2 = contest["T1"].pk, contest["T2"].pk
    set_ranking(chair, contest["Ada"], ranks={t2: 1})
    set_ranking(chair, contest["Ada"], ranks={t1: 1, t2: 2})
    assert competing(campaign) == ["Ada T2", "Bo T1"]


def test_the_chair_amends_the_list_with_a_reason(contest, chair, juror):
    contest.score(chair, FILES)
    contest.amend("Files", "Bo", False)
    assert contest.through("Files") == ["Ada", "Cy"]
    contest.amend("Files", "Di", True)
    contest.amend("Files", "Bo", None)
    assert contest.through("Files") == ["Ada", "Bo", "Cy", "Di"]
    refused("required", contest.amend, "Files", "Ada", False, reason=" ")
    refused("not-in-stage", contest.amend, "Interview", "Ada", False)
    with pytest.raises(PermissionDenied):
        services.amend_list(juror, contest["Files"], contest["Ada"], through=False, reason="No")
    with pytest.raises(PermissionDenied):
        services.close_stage(juror, contest["Files"])


def test_nobody_is_put_through_below_the_pass_mark(contest, chair):
    contest.close("Files", FILES)
    contest.score(chair, INTERVIEWS)
    refused("below-pass-mark", contest.amend, "Interview", "Ada", True)
    contest.close("Interview")
    refused("below-pass-mark", contest.amend, "Interview", "Ada", True)
    assert contest.through("Interview") == ["Bo", "Cy"]


def test_a_stage_does_not_close_too_soon(contest, campaign):
    refused("stage-open", contest.close, "Interview")
    refused("unmarked", contest.close, "Files", "Record Ada 5\nRecord Bo 4\nRecord Cy 4")
    assert not campaign.stages.exclude(frozen_panel=None).exists()
    contest.amend("Files", "Di", False)
    now = timezone.now()
    Campaign.objects.update(applications_open=now, applications_close=now + timedelta(1))
    refused("applications-open", contest.close, "Files")
    Campaign.objects.update(applications_open=None, applications_close=None)
    contest.close("Files")
    contest.close("Files")
    assert campaign.entries.filter(action="stage.closed").count() == 1


def test_closing_freezes_what_makes_the_marks(contest, campaign, chair, juror):
    leaver = make_juror(campaign, "Leaver")
    contest.score(leaver, "Record Bo 20")
    remove_member(chair, campaign.members.get(user=leaver))
    contest.score(juror, "Record Bo 6.4")
    contest.close("Files", FILES)
    contest.score(chair, INTERVIEWS)
    refused("stage-closed", contest.score, chair, "Record Bo 1")
    refused("stage-closed", scoring.remove_criterion, chair, contest["Record"])
    refused(
        "stage-closed",
        scoring.save_criterion,
        chair,
        campaign,
        name="New",
        about="pair",
        stage=contest["Files"],
    )
    refused("stage-closed", services.save_stage, chair, campaign, contest["Files"], lets_through=9)
    refused("stage-closed", services.remove_stage, chair, contest["Files"])
    refused("stage-closed", contest.amend, "Files", "Bo", False)

    scoring.declare_conflict(juror, contest["Bo"])
    remove_member(chair, campaign.members.get(user=juror))
    campaign.members.create(user=leaver, role="juror")
    assert (contest.value("Bo", "T2"), count_unvalued(campaign)) == (Decimal("4.3"), 0)


def test_whoever_is_out_needs_no_more_scores(contest, campaign, chair):
    assert not invited(contest["Interview"]).exists()
    contest.close("Files", FILES)
    assert [s.name for s in invited(contest["Interview"])] == ["Ada", "Bo", "Cy"]
    assert contest["Di"].pk not in [item.id for item in queue_of(chair, campaign)]
    refused("out", contest.score, chair, "Talk Di 20")


def test_a_student_called_up_after_the_last_stage_can_still_win(contest, campaign, chair):
    contest.close("Files", FILES)
    contest.close("Interview", INTERVIEWS)
    contest.amend("Files", "Di", True)
    assert [item.id for item in queue_of(chair, campaign)] == [contest["Di"].pk]
    refused("unvalued", launch, chair, campaign, "safe")
    refused("stage-closed", contest.score, chair, "Talk Bo 20")
    contest.score(chair, "Talk Di 20")
    run = launch(chair, campaign, "safe")
    assert {offer.student.name for offer in run.offers.all()} == {"Cy", "Di"}
    refused("launched", contest.amend, "Interview", "Ada", True)


def test_a_student_who_comes_late_displaces_nobody(contest, campaign, chair):
    contest.close("Files", FILES)
    contest.named |= add_pairs(campaign, "Ed T1 1 -\nFay T1 1 -")
    contest.score(chair, INTERVIEWS + "\nRecord Ed 6\nRecord Fay 1\nTalk Ed 9\nTalk Fay 9")
    refused("stage-open", launch, chair, campaign, "safe")
    contest.close("Files")
    assert contest.through("Files") == ["Ada", "Bo", "Cy", "Ed"]


def test_the_preview_leaves_out_whom_the_launch_will(contest, campaign, chair):
    contest.close("Files", FILES)
    contest.score(chair, INTERVIEWS)
    assert set(preview(chair, campaign, "safe").offers) == {contest["Bo"].pk, contest["Cy"].pk}


def test_the_chair_is_warned_of_grants_and_topics_left_unused(campaign, chair):
    contest = Contest(campaign, "Ada T1 1 -\nAda T2 2 -\nBo T1 1 -\nCy T1 1 -\nDi T4 1 -")
    contest.score(chair, FILES)

    def warned():
        campaign.refresh_from_db()
        stage = campaign.stages.first()
        return warnings_of(StageList(stage, tally(campaign, stage)))

    assert (warned().shortfalls, warned().deserted) == ([], ["T4"])
    make_fund(campaign, "School", 2)
    make_fund(campaign, "West", 1, make_group(campaign, "West", contest["Di"]))
    Campaign.objects.update(grants=3)
    assert warned().shortfalls == [("", 3, 2), ("West", 1, 0)]
    contest.amend("Files", "Di", True)
    assert (warned().shortfalls, warned().deserted) == ([], [])


def test_the_only_stage_takes_and_gives_back_the_criteria(campaign, chair):
    panel = Panel(campaign)
    panel.score_all(chair, 12)
    stage = services.save_stage(chair, campaign, name="Files")
    assert (stage.criteria.count(), panel.value("Ana", "Optics")) == (3, 12)
    refused("required", scoring.save_criterion, chair, campaign, name="Loose", about="pair")
    refused("stages", scoring.set_rules, chair, campaign, scoring="direct")
    refused("unique", services.save_stage, chair, campaign, name=" Files")
    refused("range", services.save_stage, chair, campaign, name="Oral", pass_mark=Decimal(21))
    oral = services.save_stage(chair, campaign, name="Oral")
    assert (panel.value("Ana", "Optics"), count_unvalued(campaign)) == (None, 5)
    refused("has-criteria", services.remove_stage, chair, stage)
    services.remove_stage(chair, oral)
    services.remove_stage(chair, stage)
    assert panel.value("Ana", "Optics") == 12


def test_what_pages_remember_follows_every_change(contest, campaign, chair, juror, monkeypatch):
    monkeypatch.setattr(memory, "FEWEST_STUDENTS", 0)
    monkeypatch.setattr(memory, "_kept", {})
    for change in [
        lambda: contest.score(chair, FILES),
        lambda: contest.score(juror, "Record Di 20\nRecord Ada 1"),
        lambda: scoring.declare_conflict(juror, contest["Di"]),
        lambda: scoring.set_eligibility(chair, contest["Bo"], eligible=False, reason="Late"),
        lambda: remove_member(chair, campaign.members.get(user=juror)),
        lambda: contest.amend("Files", "Cy", False),
        lambda: contest.close("Files"),
        lambda: contest.amend("Files", "Cy", True),
        lambda: scoring.override_value(
            chair, contest.pair("Cy", "T3"), value=Decimal(1), reason="So"
        ),
    ]:
        change()
        for stage in [None, *campaign.stages.all()]:
            assert tallies_of(campaign, stage) == tally(campaign, stage)
            assert Round(campaign, stage, remembers=True).files == Round(campaign, stage).files
