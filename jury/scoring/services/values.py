"""Values that are entered: one a pair, or in the place of the jurors' mean."""

from collections.abc import Mapping
from decimal import Decimal
from types import EllipsisType
from typing import NamedTuple

from django.core.exceptions import PermissionDenied, ValidationError
from django.utils.translation import gettext as _

from grants.accounts.models import User
from grants.campaigns.access import JURY, preparing, require
from grants.campaigns.audit import log
from grants.campaigns.models import MAX_VALUE, Action, Campaign, Entry, Note, Role
from grants.site.refusals import check_reason
from grants.site.templatetags import number
from jury.scoring.recusal import sight_of
from jury.scoring.services.checks import check_number, gone
from jury.scoring.values import by_criteria, pairs_of
from students.models import Candidacy

# The value that its editor had before their eyes; `...` replaces whatever is there.
Seen = Decimal | EllipsisType | None


class Edit(NamedTuple):
    value: Decimal | None
    seen: Seen = ...


def set_value(actor: User, pair: Candidacy, value: Decimal | None, seen: Seen = ...) -> None:
    try:
        set_values(actor, pair.student.campaign, {pair.pk: Edit(value, seen)})
    except ValidationError as error:
        if hasattr(error, "error_dict"):
            raise error.error_dict[str(pair.pk)][0] from None
        raise
    pair.value = value


def set_values(actor: User, campaign: Campaign, edits: Mapping[int, Edit]) -> None:
    """Save all the edits, by candidacy id, or none. A refusal is keyed by the same ids."""
    require(actor, campaign, *JURY)
    with preparing(campaign):
        if by_criteria(campaign):
            message = _("Values now come from the jurors’ scores. Only the chair overrides one.")
            raise ValidationError(message, code="criteria")
        pairs = pairs_of(campaign).in_bulk(edits)
        sight = sight_of(actor, campaign)
        if not all(sight.sees(pair.student_id, pair.topic_id) for pair in pairs.values()):
            raise PermissionDenied
        problems = {}
        for pk, edit in edits.items():
            try:
                _write(actor, campaign, pairs.get(pk), edit, Action.VALUE_SET)
            except ValidationError as problem:
                problems[str(pk)] = problem
        if problems:
            raise ValidationError(problems)


def override_value(
    actor: User, pair: Candidacy, *, value: Decimal | None, reason: str, seen: Seen = ...
) -> None:
    """Put a value in the place of the jurors' mean; None goes back to the mean."""
    campaign = pair.student.campaign
    require(actor, campaign, Role.CHAIR)
    check_reason(reason)
    with preparing(campaign):
        stored = pairs_of(campaign).filter(pk=pair.pk).first()
        _write(actor, campaign, stored, Edit(value, seen), Action.VALUE_OVERRIDDEN, reason)
    pair.value = value


def clear_overrides(actor: User, campaign: Campaign, *, reason: str) -> None:
    """Go back to the mean everywhere, as when values were imported before jurors scored."""
    require(actor, campaign, Role.CHAIR)
    check_reason(reason)
    with preparing(campaign):
        if not by_criteria(campaign):
            raise ValidationError(_("This campaign is not scored on criteria."), code="direct")
        pairs = pairs_of(campaign).exclude(value=None)
        entries = Entry.objects.bulk_create(
            Entry(
                campaign=campaign,
                actor=actor,
                action=Action.VALUE_OVERRIDDEN,
                student_id=student_id,
                topic_id=topic_id,
                before={"value": value},
                after={"value": None},
                confidential=True,
            )
            for student_id, topic_id, value in pairs.values_list("student", "topic", "value")
        )
        Note.objects.bulk_create(Note(entry=entry, text=reason) for entry in entries)
        pairs.update(value=None)


def _write(
    actor: User,
    campaign: Campaign,
    pair: Candidacy | None,
    edit: Edit,
    action: Action,
    reason: str = "",
) -> None:
    if pair is None:
        raise gone()
    if edit.value is not None:
        check_number(edit.value, MAX_VALUE)
    if edit.value == pair.value:  # as after a second click
        return
    if edit.seen is not ... and edit.seen != pair.value:
        raise _changed_meanwhile(pair.value)
    Candidacy.objects.filter(pk=pair.pk).update(value=edit.value)
    log(
        campaign,
        actor,
        action,
        student_id=pair.student_id,
        topic_id=pair.topic_id,
        before={"value": pair.value},
        after={"value": edit.value},
        note=reason,
        confidential=True,
    )


def _changed_meanwhile(stored: Decimal | None) -> ValidationError:
    if stored is None:
        message = _("Someone cleared this value meanwhile. Save again to put yours.")
    else:
        message = _("Someone changed this value to %(value)s meanwhile. Save again to put yours.")
    return ValidationError(
        message, code="stale", params={"value": number(stored), "stored": stored}
    )
