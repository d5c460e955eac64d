"""Stages and the launch, which closes the last one if the chair has not."""

from dataclasses import replace

from django.utils.translation import gettext as _

from grants.accounts.models import User
from grants.campaigns.models import Campaign
from jury.stages.lists import StageList
from jury.stages.marks import tally
from jury.stages.services import close_stage
from protocols import engine
from students.selection.models import Stage
from students.selection.selectors import pairs_awaiting


def unsettled(campaign: Campaign) -> list[Stage]:
    """The stages that are open, or that a student has reached since they closed."""
    return [
        stage
        for stage in campaign.stages.all()
        if not stage.closed_at or pairs_awaiting(campaign, stage).exists()
    ]


def stage_to_close(campaign: Campaign) -> tuple[Stage, str] | None:
    """The one that the chair must close before the launch, and why."""
    stages = unsettled(campaign)
    if not stages:
        return None
    stage = stages[0]
    # A student who is taken off the list has no value, and needs none once the stage is closed.
    removed = stage.amendments.filter(through=False).exists()
    if stage == campaign.stages.last() and stage.criteria.exists() and not removed:
        return None
    if stage.closed_at:
        message = _("A student has reached the stage “%(stage)s” since it was closed.")
    else:
        message = _("The stage “%(stage)s” is still open.")
    return stage, message % {"stage": stage}


def close_last_stage(actor: User, campaign: Campaign) -> None:
    if stage := campaign.stages.last():
        close_stage(actor, stage)


def after_last_stage(campaign: Campaign, competition: engine.Competition) -> engine.Competition:
    """Without the pairs that closing the last stage would put out."""
    stage = campaign.stages.last()
    if stage is None or unsettled(campaign) != [stage]:
        return competition
    listed = StageList(stage, tally(campaign, stage))
    through = listed.topics_through()
    out = {
        (pk, pair.topic_id)
        for pk in listed.pending
        for pair in listed.tallies[pk].pairs
        if listed.results[pk] and pair.topic_id not in through.get(pk, ())
    }
    return replace(
        competition, pairs=tuple(p for p in competition.pairs if (p.student, p.topic) not in out)
    )
