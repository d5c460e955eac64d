"""Setting stages up, amending their lists, and closing them."""

from collections import Counter
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import ProtectedError, RestrictedError
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from grants.accounts.models import User
from grants.campaigns.access import preparing, require
from grants.campaigns.audit import log
from grants.campaigns.models import Action, Campaign, Role
from grants.campaigns.services import update_campaign
from grants.site.refusals import check_reason, field_error
from grants.site.templatetags import moment, number
from jury.comments.models import Comment
from jury.scoring.models import Rules
from jury.scoring.recusal import freeze_stage_panel
from jury.stages.lists import Result, StageList
from jury.stages.marks import tally
from students.access import read_again
from students.models import Student
from students.selection.models import Assignment, Failure, Passage, Stage
from students.selection.notices import revise_notice
from students.selection.selectors import pairs_awaiting, pairs_still_in, waits_for

MOST_STAGES = 10
SETTINGS = ("name", "weight", "pass_mark", "lets_through", "scores_due")


def save_stage(
    actor: User, campaign: Campaign, stage: Stage | None = None, **settings: Any
) -> Stage:
    """Add a stage after the others, or change some settings of the given one."""
    require(actor, campaign, Role.CHAIR)
    with preparing(campaign):
        if stage:
            read_again(stage)
        saved, before = stage or _new(campaign), _facts(stage) if stage else None
        for name, new in settings.items():
            if (
                saved.closed_at
                and name in ("pass_mark", "lets_through")
                and new != getattr(saved, name)
            ):
                message = _("This is frozen, since the stage is closed.")
                raise field_error(name, message, code="stage-closed")
            setattr(saved, name, new)
        _check(saved)
        is_first = not campaign.stages.exists()
        saved.save()
        if is_first:
            update_campaign(actor, campaign, scoring=Campaign.Scoring.CRITERIA)
            _move_scoring(campaign, None, saved)
        log(
            campaign, actor, Action.STAGE_SAVED, before=before, after=_facts(saved), note=saved.name
        )
    return saved


def remove_stage(actor: User, stage: Stage) -> None:
    """Without its only stage, a campaign keeps its criteria, comments and assignments."""
    campaign = stage.campaign
    require(actor, campaign, Role.CHAIR)
    with preparing(campaign):
        read_again(stage)
        if stage.closed_at:
            raise ValidationError(_("A closed stage cannot be removed."), code="stage-closed")
        if campaign.stages.count() == 1:
            _move_scoring(campaign, stage, None)
        elif stage.criteria.exists():
            message = _("Move its criteria to another stage, or remove them, first.")
            raise ValidationError(message, code="has-criteria")
        log(campaign, actor, Action.STAGE_REMOVED, before=_facts(stage), note=stage.name)
        try:
            campaign.stages.filter(pk=stage.pk).delete()
        except (ProtectedError, RestrictedError):
            raise ValidationError(_("Remove its interview slots first."), code="in-use") from None


def amend_list(
    actor: User, stage: Stage, student: Student, *, through: bool | None, reason: str
) -> None:
    """Put a student on the list or take them off it; None leaves them to the stage's rules.

    Once the stage has closed for them, they can only be called up.
    """
    campaign = stage.campaign
    require(actor, campaign, Role.CHAIR)
    check_reason(reason)
    with preparing(campaign):
        read_again(stage)
        if passage := stage.passages.filter(student=student).first():
            if not through:
                message = _("This stage is closed. You can still rule the student ineligible.")
                raise ValidationError(message, code="stage-closed")
            _call_up(actor, passage, reason)
            return
        listed = StageList(stage, tally(campaign, stage, [student.pk]))
        if student.pk not in listed.tallies:
            raise ValidationError(_("This student is not in this stage."), code="not-in-stage")
        if through and all(listed.fails(pair.mark) for pair in listed.tallies[student.pk].pairs):
            raise _below_pass_mark()
        before = listed.amended.get(student.pk)
        if before == through:
            return
        stage.amendments.filter(student=student).delete()
        if through is not None:
            stage.amendments.create(student=student, through=through)
        _log_decision(actor, stage, student, Action.LIST_AMENDED, before, through, reason)


def close_stage(actor: User, stage: Stage) -> None:
    """Settle who goes through, and freeze their scores. Again, it settles those who came late."""
    campaign = stage.campaign
    require(actor, campaign, Role.CHAIR)
    with preparing(campaign):
        read_again(stage)
        waiting = set(pairs_awaiting(campaign, stage).values_list("student", flat=True))
        if stage.closed_at and not waiting:
            return
        if problem := hindrance(stage):
            raise problem
        freeze_stage_panel(stage, waiting)
        listed = StageList(stage, tally(campaign, stage))
        if listed.unmarked:
            raise unmarked(len(listed.unmarked))
        results = {pk: str(listed.results[pk]) for pk in listed.pending}
        Passage.objects.bulk_create(
            Passage(stage=stage, student_id=pk, result=result) for pk, result in results.items()
        )
        Failure.objects.bulk_create(
            Failure(stage=stage, student_id=pk, topic_id=pair.topic_id)
            for pk in results
            for pair in listed.tallies[pk].pairs
            if listed.fails(pair.mark)
        )
        stage.closed_at = stage.closed_at or timezone.now()
        stage.save(update_fields=["closed_at"])
        out = len(results) - Counter(results.values())[Result.THROUGH]
        after = {"stage": stage.pk, "students": len(results), "out": out}
        log(campaign, actor, Action.STAGE_CLOSED, after=after)


def hindrance(stage: Stage) -> ValidationError | None:
    """Why the stage cannot close, whatever its marks."""
    campaign = stage.campaign
    if before := waits_for(stage):
        message = _("Close the stage “%(stage)s” first.") % {"stage": before}
        return ValidationError(message, code="stage-open")
    if campaign.applications_close and campaign.applications_close >= timezone.now():
        message = _("Applications do not close until %(date)s.")
        message %= {"date": moment(campaign.applications_close, campaign.time_zone)}
        return ValidationError(message, code="applications-open")
    if not stage.criteria.exists():
        message = _("The stage “%(stage)s” has no criterion.") % {"stage": stage}
        return ValidationError(message, code="no-criteria")
    return None


def unmarked(count: int) -> ValidationError:
    message = ngettext(
        "%(count)s student lacks a mark on one of their topics. Each criterion needs a score, "
        "unless you take the student off the list.",
        "%(count)s students lack a mark on one of their topics. Each criterion needs a score, "
        "unless you take the student off the list.",
        count,
    )
    return ValidationError(message % {"count": count}, code="unmarked")


def _call_up(actor: User, passage: Passage, reason: str) -> None:
    stage, student = passage.stage, passage.student
    if passage.result == Result.THROUGH:  # as after a second click
        return
    if not student.eligible:
        raise ValidationError(_("This student is ineligible."), code="ineligible")
    passage.result = Result.THROUGH
    passage.save(update_fields=["result"])
    if not pairs_still_in(stage.campaign).filter(student=student).exists():
        raise _below_pass_mark()
    stage.amendments.update_or_create(student=student, defaults={"through": True})
    _log_decision(actor, stage, student, Action.CALLED_UP, False, True, reason)
    revise_notice(actor, student)


def _log_decision(
    actor: User,
    stage: Stage,
    student: Student,
    action: Action,
    before: bool | None,
    after: bool | None,
    reason: str,
) -> None:
    log(
        stage.campaign,
        actor,
        action,
        student_id=student.pk,
        before={"through": before},
        after={"stage": stage.pk, "through": after},
        note=reason,
        confidential=True,
    )


def _below_pass_mark() -> ValidationError:
    message = _(
        "This student has no topic on which they reach the pass mark, so cannot go through."
    )
    return ValidationError(message, code="below-pass-mark")


def _new(campaign: Campaign) -> Stage:
    if campaign.stages.count() >= MOST_STAGES:
        message = _("A campaign has at most %(most)s stages.") % {"most": MOST_STAGES}
        raise ValidationError(message, code="too-many")
    return Stage(campaign=campaign)


def _check(stage: Stage) -> None:
    stage.name = " ".join(stage.name.split())
    stage.clean_fields(exclude=["closed_at", "frozen_panel"])
    if stage.campaign.stages.filter(name=stage.name).exclude(pk=stage.pk).exists():
        raise field_error("name", _("Another stage has this name."), code="unique")
    top = Rules.of(stage.campaign).top_score
    if stage.pass_mark is not None and stage.pass_mark > top:
        message = _("Give a number from 0 to %(top)s.") % {"top": number(top)}
        raise field_error("pass_mark", message, code="range")


def _move_scoring(campaign: Campaign, old: Stage | None, new: Stage | None) -> None:
    campaign.criteria.filter(stage=old).update(stage=new)
    for model in (Assignment, Comment):
        model.objects.filter(student__campaign=campaign, stage=old).update(stage=new)


def _facts(stage: Stage) -> dict[str, object]:
    return {
        "stage": stage.pk,
        **{name: getattr(stage, name) for name in SETTINGS if name != "name"},
    }
