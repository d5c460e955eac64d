from collections.abc import Collection, Iterable
from contextlib import suppress

from django.core.exceptions import ValidationError
from django.db import IntegrityError, models, transaction
from django.utils.translation import gettext as _

from grants.accounts.models import User
from grants.campaigns.access import preparing, require
from grants.campaigns.audit import log
from grants.campaigns.models import Action, Campaign, Role
from grants.mail import outbox
from jury.doubles.selectors import likely_doubles
from protocols.models import StandingAnswer
from students.access import read_again
from students.accounts import holder_of
from students.documents.models import Recall
from students.models import Candidacy, Student
from students.notices import tell
from students.rankings import ranks_of, without_gaps
from students.selection.models import Amendment, Assignment, Failure, Notice, Passage

# What was decided or answered on the strength of one ranking does not hold for another. Above all,
# a record that was put out for being a double must not take the other one with it.
OF_ONE_RANKING = {Amendment, Assignment, Failure, Notice, Passage, Recall, StandingAnswer}


def confirm_different(actor: User, campaign: Campaign, sets: Iterable[Collection[int]]) -> None:
    """Only the records that the chair saw: one more that looks like them is shown again."""
    require(actor, campaign, Role.CHAIR)
    with preparing(campaign):
        open_cases = likely_doubles(campaign)
        for ids in map(sorted, sets):
            if ids in open_cases:
                open_cases.remove(ids)
                campaign.namesakes.create(students=ids)
                for pk in ids:
                    log(campaign, actor, Action.STUDENTS_DIFFER, student_id=pk)


def merge(actor: User, kept: Student, other: Student) -> None:
    """`kept` gains all that `other` has and it lacks. Where both have something, its own stays."""
    campaign = kept.campaign
    require(actor, campaign, Role.CHAIR)
    with preparing(campaign):
        read_again(kept)
        read_again(other)
        if other == kept or other.campaign_id != campaign.pk:
            raise ValidationError(_("Choose two different records."), code="same")
        before = {"other_student": other.pk, "user": other.user_id, "ranks": ranks_of(kept)}
        holder = holder_of(other)
        if not (has_ranking := bool(before["ranks"])):
            kept.eligible = other.eligible
        _join_rankings(kept, other)
        _move_belongings(kept, other, {Candidacy, *(OF_ONE_RANKING if has_ranking else ())})
        campaign.students.filter(pk=other.pk).delete()
        _fill_blanks(kept, other)
        after = {"user": kept.user_id, "ranks": ranks_of(kept)}
        log(campaign, actor, Action.STUDENTS_MERGED, student_id=kept.pk, before=before, after=after)
        if holder and holder != kept.user:
            outbox.send(holder, "doubles/mail/merged.txt", campaign=campaign)
        if kept.applied_at:
            tell(kept, "doubles/mail/kept.txt")


def _join_rankings(kept: Student, other: Student) -> None:
    """The other's further topics come last, in their own order, with their values."""
    own = {pair.topic_id: pair for pair in kept.candidacies.all()}
    last = max((pair.rank for pair in own.values()), default=0)
    further = without_gaps({t: rank for t, rank in ranks_of(other).items() if t not in own})
    Failure.objects.filter(student=kept, topic__in=further).delete()
    Failure.objects.filter(student=other, topic__in=further).update(student=kept)
    for pair in other.candidacies.all():
        if pair.topic_id in further:
            pair.student, pair.rank = kept, last + further[pair.topic_id]
            pair.save(update_fields=["student", "rank"])
        elif own[pair.topic_id].value is None:
            Candidacy.objects.filter(pk=own[pair.topic_id].pk).update(value=pair.value)


def _move_belongings(kept: Student, other: Student, but: set[type]) -> None:
    """Documents, scores, conflicts, groups: whatever points to a student, if there is room."""
    for relation in Student._meta.get_fields(include_hidden=True):
        if isinstance(relation, models.ManyToOneRel) and relation.field.model not in but:
            rows, name = relation.field.model._base_manager, relation.field.name
            for pk in list(rows.filter(**{name: other}).values_list("pk", flat=True)):
                with suppress(IntegrityError), transaction.atomic():
                    rows.filter(pk=pk).update(**{name: kept})


def _fill_blanks(kept: Student, other: Student) -> None:
    for field in ("name", "reference", "applied_at"):
        setattr(kept, field, getattr(kept, field) or getattr(other, field))
    if not kept.email:
        kept.user = other.user
    if kept.candidacies.exists():
        kept.retracted_at = None
    kept.save()
