import random
from decimal import Decimal
from fractions import Fraction
from math import floor

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from grants.campaigns.models import Action
from grants.campaigns.services import remove_member
from jury.scoring import services
from jury.scoring.means import weighted_mean
from jury.scoring.order import choose_order, move_student
from jury.scoring.progress import scoring_progress
from jury.scoring.queue import queue_of
from jury.scoring.recusal import recusal_of
from jury.scoring.values import count_unvalued, pair_values, unvalued_pairs
from tests.factories import make_campaign, make_juror
from tests.jury.scoring.panel import Panel
from tests.support import at_once


def test_the_value_is_the_weighted_mean_of_the_criteria(panel, juror, other):
    panel.score(juror, "Record Ana 15\nMerit Optics 10\nFit Ana Optics 12.5")
    panel.score(other, "Record Ana 18")
    assert panel.value("Ana", "Optics") == Decimal("14.0833")  # (3 × 16.5 + 10 + 2 × 12.5) ÷ 6


def test_a_record_scored_once_serves_all_of_the_students_pairs(campaign, juror):
    panel = Panel(campaign, criteria={"Record": ("student", 1)})
    panel.score(juror, "Record Ana 15")
    assert panel.value("Ana", "Optics") == panel.value("Ana", "Proofs") == 15


def test_only_the_result_is_rounded_and_halves_go_up():
    assert weighted_mean([(1, [0, 1])]) == Decimal("0.0001")
    assert weighted_mean([(1, [0, 1]), (1, [0])]) == 0  # a rounded mean would make this a half
    assert weighted_mean([(1000, [10**8] * 7), (999, [10**8] * 3)]) == 10_000


@pytest.mark.parametrize(("mark", "value"), [("0", 5), ("-", 10), ("abstain", 10)])
def test_zero_counts_where_a_blank_and_an_abstention_do_not(campaign, juror, other, mark, value):
    panel = Panel(campaign, criteria={"Record": ("student", 1)})
    panel.score(juror, "Record Ana 10")
    panel.score(other, f"Record Ana {mark}")
    assert panel.value("Ana", "Optics") == value


def test_a_criterion_on_which_all_abstain_leaves_the_pair_without_a_value(panel, juror):
    panel.score_all(juror, 0)
    panel.score(juror, "Merit Optics abstain")
    assert panel.value("Ana", "Optics") is None
    assert panel.value("Ana", "Proofs") == 0
    assert count_unvalued(panel.campaign) == 1


def test_without_criteria_no_pair_has_a_value(campaign, chair):
    Panel(campaign, criteria={})
    services.set_rules(chair, campaign, scoring="criteria")
    assert set(pair_values(campaign).values()) == {None}
    assert count_unvalued(campaign) == 5


@pytest.mark.parametrize("seed", range(6))
def test_values_counts_and_progress_agree_with_plain_fractions(campaign, chair, seed):
    dice = random.Random(seed)
    criteria = {"Merit": ("topic", 7), "Fit": ("pair", 2), "Record": ("student", 3)}
    panel = Panel(campaign, criteria=dict(list(criteria.items())[: 2 + seed % 2]))
    jurors = [chair, make_juror(campaign), make_juror(campaign)]
    pairs, given = list(pair_values(campaign)), {}
    boxes = {
        (c, pair): services.Box(c.pk, *c.subject(*pair))
        for c in campaign.criteria.all()
        for pair in pairs
    }
    for juror in jurors:
        given[juror] = {
            box: dice.choice([None, "abstain", *[Decimal(dice.randrange(200_001)) / 10_000] * 3])
            for box in boxes.values()
        }
        services.set_scores(juror, campaign, given[juror])
        services.declare_conflict(juror, panel[dice.choice(["Ana", "Cleo", "Optics", "Quarks"])])
    sights = {juror: recusal_of(juror, campaign) for juror in jurors}

    def expected(pair):
        total = weights = 0
        for criterion in campaign.criteria.all():
            marks = [given[j][boxes[criterion, pair]] for j in jurors if sights[j].sees(*pair)]
            scores = [Fraction(mark) for mark in marks if isinstance(mark, Decimal)]
            if not scores:
                return None
            total += criterion.weight * sum(scores) / len(scores)
            weights += criterion.weight
        return Decimal(floor(total / weights * 10_000 + Fraction(1, 2))) / 10_000

    assert pair_values(campaign) == {pair: expected(pair) for pair in pairs}
    unvalued = set(unvalued_pairs(campaign).values_list("student", "topic"))
    assert unvalued == {pair for pair in pairs if expected(pair) is None}
    for row in scoring_progress(chair, campaign):
        due = [mark for box, mark in given[row.juror].items() if sights[row.juror].sees(*box[1:])]
        assert (row.done, row.due) == (len(due) - due.count(None), len(due))
        assert row.complete == all(item.done for item in queue_of(row.juror, campaign))


def test_what_is_out_of_play_needs_no_value_and_no_score(panel, chair, juror):
    panel.score(juror, "Record Cleo 9\nFit Ben Quarks 9\nMerit Optics 9\nRecord Ana abstain")
    services.set_eligibility(chair, panel["Cleo"], eligible=False, reason="No degree")
    services.set_eligibility(chair, panel.pair("Ben", "Quarks"), eligible=False, reason="Field")
    panel.campaign.topics.filter(title="Optics").update(status="rejected")
    assert count_unvalued(panel.campaign) == 2
    [own] = scoring_progress(juror, panel.campaign)
    assert (own.done, own.due) == (1, 5)


def test_an_override_needs_the_chair_and_a_reason_and_can_be_removed(panel, chair, juror):
    panel.score_all(juror, 10)
    pair = panel.pair("Ana", "Optics")
    with pytest.raises(PermissionDenied):
        services.override_value(juror, pair, value=Decimal(1), reason="Why not")
    with pytest.raises(ValidationError, match="Only the chair overrides"):
        services.set_value(juror, pair, Decimal(1))
    with pytest.raises(ValidationError, match="reason"):
        services.override_value(chair, pair, value=Decimal(1), reason=" ")
    services.override_value(chair, pair, value=Decimal(0), reason="Plagiarism")
    assert panel.value("Ana", "Optics") == 0
    entry = panel.campaign.entries.get(action=Action.VALUE_OVERRIDDEN)
    assert (entry.note.text, entry.confidential) == ("Plagiarism", True)
    services.override_value(chair, pair, value=None, reason="Cleared")
    assert panel.value("Ana", "Optics") == 10


@pytest.mark.parametrize("value", ["-1", "10000.0001", "1.00001", "NaN", "Infinity", "1e999"])
def test_a_value_out_of_bounds_is_refused(direct, juror, value):
    with pytest.raises(ValidationError, match="Give a"):
        services.set_value(juror, direct.pair("Ana", "Optics"), Decimal(value))
    assert direct.value("Ana", "Optics") == 7


def test_of_two_people_who_edit_one_value_at_once_one_is_told(direct, juror, other):
    pair = direct.pair("Ana", "Optics")
    results = at_once(
        lambda: services.set_value(juror, direct.pair("Ana", "Optics"), Decimal(1), pair.value),
        lambda: services.set_value(other, direct.pair("Ana", "Optics"), Decimal(2), pair.value),
    )
    winner = results.index(None)
    assert results[1 - winner].code == "stale"
    assert direct.value("Ana", "Optics") == winner + 1


def test_scores_are_saved_all_or_none(panel, juror):
    for bad in ("Fit Ana Optics 20.5", "Fit Ana Quarks 1", "Record Ana Optics 1", "Fit Ana 1"):
        with pytest.raises(ValidationError):
            panel.score(juror, f"Record Ben 10\n{bad}")
    assert not juror.scores.exists()


def test_nothing_of_another_campaign_can_be_scored_or_valued(direct, juror):
    elsewhere = Panel(make_campaign())
    with pytest.raises(PermissionDenied):
        elsewhere.score(juror, "Record Ana 1")
    with pytest.raises(ValidationError, match="no longer part"):
        services.set_scores(
            elsewhere.chair,
            elsewhere.campaign,
            {services.Box(elsewhere["Record"].pk, direct["Ana"].pk): Decimal(1)},
        )
    with pytest.raises(ValidationError, match="no longer part"):
        services.set_values(
            juror, direct.campaign, {elsewhere.pair("Ana", "Optics").pk: services.Edit(Decimal(1))}
        )


def test_given_scores_keep_their_scale_and_their_subject(panel, chair, juror):
    panel.score(juror, "Record Ana 4")
    with pytest.raises(ValidationError, match="already scored out of 20"):
        services.set_rules(chair, panel.campaign, top_score=5)
    with pytest.raises(ValidationError, match="have scored this criterion"):
        services.save_criterion(chair, panel.campaign, panel["Record"], name="Record", about="pair")


def test_no_value_moves_after_the_launch(panel, chair, juror, other):
    panel.score_all(chair, 6)
    panel.score_all(juror, 10)
    panel.score_all(other, 20)
    conflict = services.declare_conflict(other, panel["Cleo"])
    before = pair_values(panel.campaign)
    panel.launch()
    services.lift_conflict(chair, conflict)
    services.declare_conflict(other, panel["Ana"])
    panel.supervise(chair, "Quarks")
    remove_member(chair, panel.campaign.members.get(user=juror))
    assert pair_values(panel.campaign) == before
    assert set(before.values()) == {8, 12}


def test_the_launch_freezes_every_change(panel, chair):
    campaign, pair, one = panel.campaign, panel.pair("Ana", "Optics"), Decimal(1)
    panel.launch()
    for change in (
        lambda: panel.score(chair, "Record Ana 1"),
        lambda: services.set_value(chair, pair, one),
        lambda: services.override_value(chair, pair, value=one, reason="Late"),
        lambda: services.clear_overrides(chair, campaign, reason="Late"),
        lambda: services.set_eligibility(chair, pair, eligible=False, reason="Late"),
        lambda: services.set_rules(chair, campaign, recuse_supervisors=False),
        lambda: services.save_criterion(chair, campaign, name="Talk", about="pair"),
        lambda: services.remove_criterion(chair, panel["Fit"]),
        lambda: choose_order(chair, campaign, tie_break="entry"),
        lambda: move_student(chair, panel["Cleo"], place=1),
    ):
        with pytest.raises(ValidationError, match="frozen"):
            change()


@pytest.mark.parametrize("points", ["1.13", "0.0003"])
def test_a_score_that_no_float_holds_keeps_its_digits(campaign, chair, points):
    """As floats, ten thousand times each of these falls just short of a whole number."""
    panel = Panel(campaign, "Ana Optics 1 -", {"Record": ("student", 1)})
    panel.score(chair, f"Record Ana {points}")
    assert panel.value("Ana", "Optics") == Decimal(points)
