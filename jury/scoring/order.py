"""The tie-break order: between equal values, the student who comes first wins."""

from collections.abc import Sequence
from hashlib import sha256

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from grants.accounts.models import User
from grants.campaigns.access import preparing, require
from grants.campaigns.audit import log
from grants.campaigns.models import Action, Campaign, Role
from grants.site.refusals import field_error
from jury.scoring.models import Rules
from jury.scoring.recusal import freeze_panel
from students.models import Student


def tie_break_order(campaign: Campaign) -> list[int]:
    """All student ids: first those who have a position, then the others by the chosen method."""
    drawn = Rules.of(campaign).tie_break == Rules.TieBreak.DRAW
    positions = dict(campaign.students.values_list("pk", "position"))
    placed = sorted((position, pk) for pk, position in positions.items() if position is not None)
    others = sorted(pk for pk, position in positions.items() if position is None)
    if drawn:
        # Each has a lot of their own, so a new student moves nobody past anybody else.
        others.sort(key=lambda pk: sha256(f"{campaign.draw_seed}:{pk}".encode()).digest())
    return [pk for _position, pk in placed] + others


def record_order(actor: User, campaign: Campaign) -> None:
    """For the launch, under the campaign's lock: fix the order, and whose scores count."""
    method = Rules.of(campaign).tie_break
    unplaced = campaign.students.filter(position=None).count()
    _write_positions(campaign, tie_break_order(campaign))
    if unplaced and method == Rules.TieBreak.DRAW:
        after = {"seed": campaign.draw_seed, "students": unplaced}
        log(campaign, actor, Action.ORDER_DRAWN, after=after)
    freeze_panel(campaign)


def choose_order(actor: User, campaign: Campaign, *, tie_break: str) -> None:
    """Order all students by this method, forgetting what was set by hand."""
    require(actor, campaign, Role.CHAIR)
    with preparing(campaign):
        rules = Rules.of(campaign)
        before = {"method": rules.tie_break}
        rules.tie_break = tie_break
        rules.full_clean()
        rules.save()
        campaign.students.update(position=None)
        log(campaign, actor, Action.ORDER_SET, before=before, after={"method": tie_break})


def move_student(actor: User, student: Student, *, place: int) -> None:
    """Put a student at a place, counted from 1. Students who come later go to the end."""
    campaign = student.campaign
    require(actor, campaign, Role.CHAIR)
    with preparing(campaign):
        order = tie_break_order(campaign)
        if student.pk not in order:
            raise ValidationError(_("This student has been removed."), code="gone")
        if not 1 <= place <= len(order):
            message = _("Give a place from 1 to %(last)s.") % {"last": len(order)}
            raise field_error("place", message, code="range")
        before = order.index(student.pk) + 1
        order.insert(place - 1, order.pop(before - 1))
        _write_positions(campaign, order)
        log(
            campaign,
            actor,
            Action.ORDER_SET,
            student_id=student.pk,
            before={"place": before},
            after={"place": place},
        )


def _write_positions(campaign: Campaign, order: Sequence[int]) -> None:
    stored = dict(campaign.students.values_list("pk", "position"))
    moved = [
        Student(pk=pk, campaign=campaign, position=position)
        for position, pk in enumerate(order)
        if stored[pk] != position
    ]
    # Every row exists, so this only updates; bulk_update takes many times as long.
    Student.objects.bulk_create(
        moved, update_conflicts=True, unique_fields=["id"], update_fields=["position"]
    )
