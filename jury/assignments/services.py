"""Assigning never removes a score: one that was given still counts."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from datetime import timedelta

from django.core.exceptions import ValidationError
from django.db.models import ProtectedError, RestrictedError
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from grants.accounts.models import User
from grants.campaigns.access import preparing, require
from grants.campaigns.audit import log
from grants.campaigns.models import Action, Campaign, Member, Role
from grants.mail import outbox
from grants.site.refusals import field_error
from jury.assignments.readers import Reader, key_of, readers_of
from jury.assignments.sharing import Need, share
from jury.scoring.models import Score
from jury.scoring.progress import scoring_progress
from jury.scoring.queue import ToDo
from jury.scoring.recusal import stages_or_none
from jury.scoring.rounds import Round, rounds_of
from jury.scoring.services.checks import gone
from students.access import read_again
from students.interviews.booking import refuse_clashes
from students.models import Student
from students.selection.models import Assignment, Panel, Stage

MOST_PANELS = 100
BETWEEN_REMINDERS = timedelta(hours=1)


def save_panel(
    actor: User,
    campaign: Campaign,
    panel: Panel | None = None,
    *,
    name: str,
    members: Collection[Member],
) -> Panel:
    """Its applications go with a panel, so whoever joins it has them to score."""
    require(actor, campaign, Role.CHAIR)
    with preparing(campaign):
        if panel:
            read_again(panel)
        elif campaign.panels.count() >= MOST_PANELS:
            message = _("A campaign has at most %(most)s panels.") % {"most": MOST_PANELS}
            raise ValidationError(message, code="too-many")
        panel = panel or Panel(campaign=campaign)
        panel.name = " ".join(name.split())
        panel.clean_fields()
        if campaign.panels.filter(name=panel.name).exclude(pk=panel.pk).exists():
            raise field_error("name", _("Another panel has this name."), code="unique")
        seats = list(campaign.members.filter(pk__in=[member.pk for member in members]))
        if len(seats) < len(members):
            raise gone()
        panel.save()
        panel.members.set(seats)
        refuse_clashes(campaign, panel)
        after = {"panel": panel.pk, "jurors": len(seats)}
        log(campaign, actor, Action.PANEL_SAVED, after=after, note=panel.name)
    return panel


def remove_panel(actor: User, panel: Panel) -> None:
    """Each of its members keeps its applications."""
    campaign = panel.campaign
    require(actor, campaign, Role.CHAIR)
    with preparing(campaign):
        read_again(panel)
        own = Assignment.objects.filter(member__in=panel.members.all())
        held = set(own.values_list("student", "stage", "member"))
        rows = panel.assignments.filter(panel__members__isnull=False).values_list(
            "student", "stage", "panel__members"
        )
        Assignment.objects.bulk_create(
            Assignment(student_id=row[0], stage_id=row[1], member_id=row[2])
            for row in rows
            if row not in held
        )
        log(campaign, actor, Action.PANEL_REMOVED, before={"panel": panel.pk}, note=panel.name)
        try:
            campaign.panels.filter(pk=panel.pk).delete()
        except (ProtectedError, RestrictedError):
            raise ValidationError(_("Remove its interview slots first."), code="in-use") from None


def assign(actor: User, student: Student, stage: Stage | None, *, readers: Collection[str]) -> None:
    """Replace those who score this application, by their keys."""
    with _assigning(actor, student.campaign, stage) as scored:
        topics = list(scored.pairs.filter(student=student).values_list("topic", flat=True))
        if not topics:
            raise ValidationError(_("This application needs no scores here."), code="not-in-stage")
        chosen = _named(student.campaign, readers)
        if recused := [reader for reader in chosen if not reader.can_score(student.pk, topics)]:
            message = _("Recused from this application: %(names)s.") % {
                "names": ", ".join(map(str, recused))
            }
            raise field_error("readers", message, code="recused")
        stored = scored.assignments.filter(student=student)
        stored.delete()
        Assignment.objects.bulk_create(reader.assignment(student.pk, stage) for reader in chosen)
        _log(actor, scored, len(chosen), student.pk)


def share_out(
    actor: User,
    campaign: Campaign,
    stage: Stage | None,
    *,
    readers: Collection[str],
    each: int,
    afresh: bool = False,
) -> int:
    """Bring each application up to so many readers. Returns how many stay short of that."""
    with _assigning(actor, campaign, stage) as scored:
        chosen, students = _named(campaign, readers), scored.topics_by_student
        if not 1 <= each <= len(chosen):
            message = _("Give a number from 1 to %(most)s, which is how many you chose.") % {
                "most": len(chosen)
            }
            raise field_error("each", message, code="range")
        if afresh:
            scored.assignments.filter(student__in=scored.pairs.values("student")).delete()
        held, by_key = defaultdict(set), {reader.key: reader for reader in chosen}
        for student_id, *ids in scored.assignments.values_list("student", "member", "panel"):
            held[student_id].add(key_of(*ids))
        kept = _at_work(scored, chosen, held, each)
        needs = {pk: _need(chosen, held[pk], pk, topics, each) for pk, topics in students.items()}
        loads = {key: sum(key in held[pk] for pk in students) for key in by_key}
        shared = share(needs, loads, campaign.draw_seed)
        new = kept + [(pk, key) for pk, keys in shared.items() for key in keys]
        Assignment.objects.bulk_create(by_key[key].assignment(pk, stage) for pk, key in new)
        _log(actor, scored, len(new))
    return sum(len(keys) < needs[pk].readers for pk, keys in shared.items())


def clear_assignments(actor: User, campaign: Campaign, stage: Stage | None) -> None:
    """Everyone then scores everything."""
    with _assigning(actor, campaign, stage) as scored:
        if scored.assignments.delete()[0]:
            _log(actor, scored, 0)


def remind(actor: User, campaign: Campaign) -> int:
    """Mail each other juror who has scores to give. Returns how many."""
    require(actor, campaign, Role.CHAIR)
    with preparing(campaign):
        if campaign.entries.filter(
            action=Action.JURORS_REMINDED, at__gt=timezone.now() - BETWEEN_REMINDERS
        ).exists():
            raise ValidationError(_("Jurors were reminded less than an hour ago."), code="too-soon")
        rounds = rounds_of(campaign)
        late = [
            p
            for p in scoring_progress(actor, campaign, rounds)
            if not p.complete and p.juror != actor
        ]
        outbox.post(
            outbox.compose(
                row.juror,
                "assignments/mail/reminder.txt",
                {
                    "actor": actor,
                    "to_do": ToDo(len(row.students), len(row.topics), rounds[-1].deadline),
                },
                campaign=campaign,
                path=reverse("scoring:queue", args=[campaign.pk]),
                with_key=True,
            )
            for row in late
        )
        if late:
            log(campaign, actor, Action.JURORS_REMINDED, after={"jurors": len(late)})
    return len(late)


@contextmanager
def _assigning(actor: User, campaign: Campaign, stage: Stage | None) -> Iterator[Round]:
    require(actor, campaign, Role.CHAIR)
    with preparing(campaign):
        stages = stages_or_none(campaign)
        if stage not in stages:
            raise gone()
        yield Round(campaign, stages[stages.index(stage)])


def _named(campaign: Campaign, keys: Collection[str]) -> list[Reader]:
    readers = readers_of(campaign)
    if set(keys) - readers.keys():
        raise gone()
    return [reader for key, reader in readers.items() if key in keys]


def _at_work(
    scored: Round, chosen: list[Reader], held: dict[int, set[str]], each: int
) -> list[tuple[int, str]]:
    """A juror who has begun an application keeps it. Adds these to `held`."""
    jurors = {pk: reader for reader in chosen if reader.member_id for pk in reader.sights}
    scores = Score.objects.filter(criterion__in=scored.criteria, juror__in=list(jurors))
    kept = []
    for student_id, juror_id in (
        scores.values_list("student", "juror").order_by("student", "juror").distinct()
    ):
        reader, topics = jurors[juror_id], scored.topics_by_student.get(student_id)
        wanted = topics and len(held[student_id]) < each and reader.key not in held[student_id]
        if wanted and reader.unrecused(student_id, topics or []):
            held[student_id].add(reader.key)
            kept.append((student_id, reader.key))
    return kept


def _need(
    chosen: list[Reader], held: set[str], student_id: int, topics: list[int], each: int
) -> Need[str]:
    """A panel with a recused member is a last resort. A recused juror counts for nobody."""
    able = {reader: reader.unrecused(student_id, topics) for reader in chosen}
    recused = {reader.key for reader, count in able.items() if not count}
    others = {reader: count for reader, count in able.items() if count and reader.key not in held}
    return Need(
        each - len(held - recused),
        frozenset(reader.key for reader, count in others.items() if count == len(reader.sights)),
        frozenset(reader.key for reader, count in others.items() if count < len(reader.sights)),
    )


def _log(actor: User, scored: Round, count: int, student_id: int | None = None) -> None:
    after = {"assignments": count} | ({"stage": scored.stage.pk} if scored.stage else {})
    log(scored.campaign, actor, Action.ASSIGNED, student_id=student_id, after=after)
