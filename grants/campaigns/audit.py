"""Writing the audit log, always in the transaction of the change."""

from collections.abc import Mapping

from django.db import connection

from grants.accounts.models import User
from grants.campaigns.models import Action, Campaign, Entry, Note


def log(
    campaign: Campaign,
    actor: User | None,
    action: Action,
    *,
    student_id: int | None = None,
    topic_id: int | None = None,
    before: Mapping[str, object] | None = None,
    after: Mapping[str, object] | None = None,
    note: str = "",
    confidential: bool = False,
) -> Entry:
    """`before` and `after` can never be erased: ids, numbers and dates only. Text is a `note`."""
    _require_transaction()
    entry = Entry.objects.create(
        campaign=campaign,
        actor=actor,
        action=action,
        student_id=student_id,
        topic_id=topic_id,
        before=before or {},
        after=after or {},
        confidential=confidential,
    )
    if note:
        Note.objects.create(entry=entry, text=note)
    return entry


def log_each(
    campaign: Campaign,
    actor: User | None,
    action: Action,
    after: Mapping[int, Mapping[str, object]],
) -> None:
    """The same action for many students at once. `after` is by student."""
    _require_transaction()
    Entry.objects.bulk_create(
        Entry(campaign=campaign, actor=actor, action=action, student_id=student, after=facts)
        for student, facts in after.items()
    )


def _require_transaction() -> None:
    if not connection.in_atomic_block:
        raise RuntimeError("An audit entry belongs in the transaction of its change.")
