from hashlib import sha256

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from grants.campaigns.access import locked
from grants.campaigns.models import Action
from jury.scoring.order import choose_order, move_student, record_order, tie_break_order
from tests.factories import make_student


@pytest.fixture
def students(campaign):
    return [make_student(campaign, f"Student {n}", user=None) for n in range(20)]


def test_the_launch_records_the_draw_that_was_shown_before(campaign, chair, students):
    shown = tie_break_order(campaign)
    with locked(campaign):
        record_order(chair, campaign)
    recorded = campaign.students.order_by("position")
    assert [student.pk for student in recorded] == shown == tie_break_order(campaign)
    assert {student.name for student in recorded} == {student.name for student in students}
    seed = campaign.entries.get(action=Action.ORDER_DRAWN).after["seed"]
    assert shown == sorted(shown, key=lambda pk: sha256(f"{seed}:{pk}".encode()).hexdigest())


def test_a_new_student_leaves_the_others_in_their_order(campaign, students):
    before = tie_break_order(campaign)
    late = make_student(campaign, "Late")
    assert [pk for pk in tie_break_order(campaign) if pk != late.pk] == before


def test_an_order_set_by_hand_holds_until_a_method_is_chosen(campaign, chair, students):
    ids = [student.pk for student in students]
    choose_order(chair, campaign, tie_break="entry")
    assert tie_break_order(campaign) == ids
    move_student(chair, students[-1], place=2)
    late = make_student(campaign, "Late")
    assert tie_break_order(campaign) == [ids[0], ids[-1], *ids[1:-1], late.pk]
    choose_order(chair, campaign, tie_break="entry")
    assert tie_break_order(campaign) == [*ids, late.pk]


def test_only_the_chair_orders_and_within_bounds(campaign, chair, juror, students):
    with pytest.raises(PermissionDenied):
        move_student(juror, students[0], place=1)
    with pytest.raises(PermissionDenied):
        choose_order(juror, campaign, tie_break="entry")
    for place in (0, 21):
        with pytest.raises(ValidationError, match="from 1 to 20"):
            move_student(chair, students[0], place=place)
