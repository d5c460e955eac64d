"""Writes a plan, in bulk. The caller holds the campaign's lock."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TypeVar

from grants.accounts.models import User
from grants.campaigns.audit import log
from grants.campaigns.models import Action, Entry, Note, Supervisor, Topic
from jury.imports.planning.plan import M, PairChange, Plan, Rows
from students.models import Candidacy, Student

BATCH = 900  # under SQLite's 999 parameters
T = TypeVar("T")


def write(plan: Plan, name: str, reason: str) -> None:
    _link_accounts(plan)
    _write_rows(Supervisor, plan.supervisors, ["user", "cap"])
    _write_rows(Topic, plan.topics, ["description", "supervisor", "places"])
    _write_rows(Student, plan.students, ["user", "name", "reference"])
    for removed in _batches(plan.removed):
        Candidacy.objects.filter(pk__in=[pk for pk, _, _ in removed]).delete()
    for pairs in _batches(plan.pairs):
        Candidacy.objects.bulk_create(
            [
                Candidacy(student_id=p.student.pk, topic_id=p.topic.pk, rank=p.rank, value=p.value)
                for p in pairs
            ],
            update_conflicts=True,
            unique_fields=["student", "topic"],
            update_fields=["rank", "value"],
        )
    _log(plan, name, reason)


def _link_accounts(plan: Plan) -> None:
    for batch in _batches(plan.addresses):
        # Another campaign, under another lock, may be creating the same account.
        User.objects.bulk_create([User(email=email) for email in batch], ignore_conflicts=True)
        for email, pk in User.objects.filter(email__in=batch).values_list("email", "pk"):
            plan.addresses[email].user_id = pk


def _write_rows(model: type[M], rows: Rows[M], fields: list[str]) -> None:
    model.objects.bulk_create(rows.new, BATCH)
    # An upsert: `bulk_update` builds a CASE for each cell, and takes many times as long.
    model.objects.bulk_create(
        rows.changed, BATCH, update_conflicts=True, unique_fields=["id"], update_fields=fields
    )


def _log(plan: Plan, name: str, reason: str) -> None:
    """One entry for the file, and one for each value that replaces another or the scores."""
    counts = {
        f"{kind}_{state}": count
        for kind, states in plan.counts.items()
        for state, count in states.items()
        if state != "unchanged"
    }
    if not counts:
        return
    if plan.removed:
        counts["candidacies_removed"] = len(plan.removed)
    revalued = [pair for pair in plan.pairs if pair.value != pair.old_value]
    action = Action.FILE_IMPORTED
    log(plan.campaign, plan.actor, action, after=counts, note=name, confidential=bool(revalued))
    for pairs in _batches(p for p in revalued if plan.overrides or p.old_value is not None):
        entries = Entry.objects.bulk_create([_value_entry(plan, pair) for pair in pairs])
        if plan.overrides:
            Note.objects.bulk_create([Note(entry=entry, text=reason) for entry in entries])


def _value_entry(plan: Plan, pair: PairChange) -> Entry:
    return Entry(
        campaign_id=plan.campaign.pk,
        actor_id=plan.actor.pk,
        action=Action.VALUE_OVERRIDDEN if plan.overrides else Action.VALUE_SET,
        student_id=pair.student.pk,
        topic_id=pair.topic.pk,
        before={"value": pair.old_value},
        after={"value": pair.value},
        confidential=True,
    )


def _batches(items: Iterable[T]) -> Iterator[list[T]]:
    rest = iter(items)
    while batch := list(islice(rest, BATCH)):
        yield batch
