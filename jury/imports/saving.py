"""Writes a plan, in bulk. The caller holds the campaign's lock."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import TypeVar

from django.db import connection

from grants.accounts.models import User
from grants.campaigns.audit import log
from grants.campaigns.models import Action, Entry, Note, Supervisor, Topic
from jury.imports.planning.plan import M, Plan, Rows
from students.accounts import forward_mail, tell_former_holder
from students.funding import services as funding
from students.funding.storing import groups_named
from students.models import Candidacy, Student
from students.notices import tell
from students.rulings import restore_rulings

BATCH = 900  # under SQLite's 999 parameters
LARGE = 1000  # rows; with fewer, even a bad query plan is quick
T = TypeVar("T")
# `bulk_create` takes several times as long, and on SQLite all other writers wait meanwhile.
UPSERT_PAIRS = """
    INSERT INTO students_candidacy (student_id, topic_id, rank, value, eligible) VALUES {values}
    ON CONFLICT (student_id, topic_id) DO UPDATE SET rank = excluded.rank, value = excluded.value
"""


def write(plan: Plan, name: str, reason: str) -> None:
    old_accounts = {student.pk: student.user_id for student in plan.students.changed}
    _link_accounts(plan)
    _write_rows(Supervisor, plan.supervisors, ["user", "cap"])
    _write_rows(Topic, plan.topics, ["description", "supervisor", "places"])
    _write_rows(Student, plan.students, ["user", "name", "reference"])
    _write_pairs(plan)
    _write_groups(plan)
    if plan.rules:
        funding.replace_rules(plan.actor, plan.campaign, plan.rules)
    restore_rulings(plan.campaign)
    _log_file(plan, name)
    _log_each(_replacements(plan, old_accounts))
    _log_each(_values(plan), reason if plan.overrides else "")
    forward_mail(plan.campaign, {old_accounts[s.pk]: s.user_id for s in plan.students.changed})
    for holder in plan.former_holders:
        tell_former_holder(holder, plan.campaign)
    for student, _before, _after in plan.rerankings:
        if student.applied_at:  # their receipt is no longer true
            tell(student, "preparation/mail/ranking_changed.txt")
    if len(plan.students.new) + len(plan.topics.new) + len(plan.pairs) >= LARGE:
        _refresh_statistics()


def _link_accounts(plan: Plan) -> None:
    # Another campaign, under another lock, may be creating the same accounts: hence the order too.
    for batch in _batches(sorted(plan.addresses)):
        User.objects.bulk_create([User(email=email) for email in batch], ignore_conflicts=True)
        for email, pk in User.objects.filter(email__in=batch).values_list("email", "pk"):
            plan.addresses[email].user_id = pk


def _write_rows(model: type[M], rows: Rows[M], fields: list[str]) -> None:
    model.objects.bulk_create(rows.new, BATCH)
    # An upsert: `bulk_update` builds a CASE for each cell, and takes many times as long.
    model.objects.bulk_create(
        rows.changed, BATCH, update_conflicts=True, unique_fields=["id"], update_fields=fields
    )


def _write_pairs(plan: Plan) -> None:
    for removed in _batches(plan.removed):
        Candidacy.objects.filter(pk__in=removed).delete()
    # By topic, so that the order of the rows' ids tells a supervisor nothing of the ranking.
    rows = [
        (p.student.pk, p.topic.pk, p.rank, p.value)
        for p in sorted(plan.pairs, key=lambda p: (p.student.pk, p.topic.title))
    ]
    with connection.cursor() as cursor:
        for batch in _batches(rows, BATCH // 4):
            values = ", ".join(["(%s, %s, %s, %s, TRUE)"] * len(batch))
            cursor.execute(UPSERT_PAIRS.format(values=values), list(chain.from_iterable(batch)))


def _write_groups(plan: Plan) -> None:
    moves: defaultdict[str, defaultdict[str, tuple[list[int], list[int]]]]
    moves = defaultdict(lambda: defaultdict(lambda: ([], [])))
    for kind, member, joins, leaves in plan.regroupings:
        for side, names in enumerate((joins, leaves)):
            for name in sorted(names):
                moves[kind][name][side].append(member.pk)
    for kind, by_name in moves.items():
        for name, group in groups_named(plan.campaign, kind, by_name).items():
            coming, leaving = by_name[name]
            funding.change_members(plan.actor, group, add=coming, remove=leaving)


def _refresh_statistics() -> None:
    """Until autovacuum comes by, PostgreSQL would join these tables as if they were still empty."""
    if connection.vendor == "postgresql":
        tables = [model._meta.db_table for model in (User, Supervisor, Topic, Student, Candidacy)]
        with connection.cursor() as cursor:
            cursor.execute(f"ANALYZE {', '.join(tables)}")


def _log_file(plan: Plan, name: str) -> None:
    counts = {
        f"{kind}_{state}": count
        for kind, states in plan.counts.items()
        for state, count in states.items()
        if state != "unchanged" and kind not in ("groups", "rules")  # logged for the chair alone
    }
    if plan.removed:
        counts["candidacies_removed"] = len(plan.removed)
    if counts:
        valued = any(key.startswith("values") for key in counts)
        action = Action.FILE_IMPORTED
        log(plan.campaign, plan.actor, action, after=counts, note=name, confidential=valued)


def _replacements(plan: Plan, old_accounts: dict[int, int | None]) -> Iterator[Entry]:
    """What is new is only counted, but an address or a ranking that is replaced stays on record."""
    for student in plan.students.changed:
        if old_accounts[student.pk] not in (None, student.user_id):
            before, after = {"user": old_accounts[student.pk]}, {"user": student.user_id}
            yield _entry(plan, Action.STUDENT_SAVED, student, before, after)
    topic_ids = dict(plan.campaign.topics.values_list("title", "pk"))
    for student, old, new in plan.rerankings:
        ranks = {topic_ids[title]: rank for title, rank in new.items()}
        yield _entry(plan, Action.RANKING_SAVED, student, {"ranks": old}, {"ranks": ranks})


def _values(plan: Plan) -> Iterator[Entry]:
    """Each value that replaces another, or the jurors' mean."""
    overrides = plan.overrides
    action = Action.VALUE_OVERRIDDEN if overrides else Action.VALUE_SET
    for pair in plan.pairs:
        if pair.value != pair.old_value and (overrides or pair.old_value is not None):
            before, after = {"value": pair.old_value}, {"value": pair.value}
            entry = _entry(plan, action, pair.student, before, after)
            entry.topic_id, entry.confidential = pair.topic.pk, True
            yield entry


def _entry(plan: Plan, action: Action, student: Student, before: object, after: object) -> Entry:
    return Entry(
        campaign_id=plan.campaign.pk,
        actor_id=plan.actor.pk,
        action=action,
        student_id=student.pk,
        before=before,
        after=after,
    )


def _log_each(entries: Iterable[Entry], reason: str = "") -> None:
    for batch in _batches(entries):
        Entry.objects.bulk_create(batch)
        if reason:
            Note.objects.bulk_create([Note(entry=entry, text=reason) for entry in batch])


def _batches(items: Iterable[T], size: int = BATCH) -> Iterator[list[T]]:
    rest = iter(items)
    while batch := list(islice(rest, size)):
        yield batch
