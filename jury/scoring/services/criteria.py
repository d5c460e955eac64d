"""The chair's rules: how pairs get their values, and on which criteria."""

from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from grants.accounts.models import User
from grants.campaigns.access import preparing, require
from grants.campaigns.audit import log
from grants.campaigns.models import Action, Campaign, Role
from grants.campaigns.services import update_campaign
from grants.site.refusals import field_error
from jury.scoring.models import Criterion, Rules, Score
from jury.scoring.services.checks import gone
from students.selection.models import Stage

MOST_CRITERIA = 20


def set_rules(
    actor: User,
    campaign: Campaign,
    *,
    scoring: str | None = None,
    blind_scoring: bool | None = None,
    **settings: Any,
) -> None:
    """Choose the way of scoring, or what `Rules` holds. No score or value is lost."""
    require(actor, campaign, Role.CHAIR)
    with preparing(campaign):
        if scoring == Campaign.Scoring.DIRECT and campaign.stages.exists():
            message = _("Stages are scored on criteria. Remove the stages first.")
            raise field_error("scoring", message, code="stages")
        if scoring:
            update_campaign(actor, campaign, scoring=scoring)
        if blind_scoring is not None:
            update_campaign(actor, campaign, blind_scoring=blind_scoring)
        rules = Rules.of(campaign)
        changes = {key: new for key, new in settings.items() if getattr(rules, key) != new}
        if not changes:
            return
        before = {key: getattr(rules, key) for key in changes}
        for key, new in changes.items():
            setattr(rules, key, new)
        rules.full_clean()
        given = Score.objects.filter(criterion__campaign=campaign, points__isnull=False)
        if "top_score" in changes and given.exists():
            message = _("Jurors have already scored out of %(top_score)s.") % before
            raise field_error("top_score", message, code="scored")
        if stage := campaign.stages.filter(pass_mark__gt=rules.top_score).first():
            message = _("The pass mark of “%(stage)s” is higher than this.") % {"stage": stage}
            raise field_error("top_score", message, code="pass-mark")
        rules.save()
        log(campaign, actor, Action.CAMPAIGN_CHANGED, before=before, after=changes)


def save_criterion(
    actor: User,
    campaign: Campaign,
    criterion: Criterion | None = None,
    *,
    name: str,
    about: str,
    weight: int = 1,
    guidance: str = "",
    stage: Stage | None = None,
) -> Criterion:
    """Add a criterion, or change the given one."""
    require(actor, campaign, Role.CHAIR)
    with preparing(campaign):
        saved = _stored(campaign, criterion) if criterion else _new(campaign)
        before = _facts(saved) if criterion else None
        if criterion and about != saved.about and saved.scores.exists():
            message = _("Jurors have scored this criterion. Add another one instead.")
            raise field_error("about", message, code="scored")
        stage = _stage(campaign, stage)
        if (about, weight, stage) != (saved.about, saved.weight, saved.stage):
            _refuse_closed(saved.stage)
            _refuse_closed(stage)
        saved.guidance, saved.stage = guidance, stage
        saved.name, saved.about, saved.weight = " ".join(name.split()), about, weight
        saved.clean_fields()
        if campaign.criteria.filter(name=saved.name).exclude(pk=saved.pk).exists():
            message = _("Another criterion has this name.")
            raise field_error("name", message, code="unique")
        saved.save()
        after = _facts(saved)
        log(campaign, actor, Action.CRITERIA_CHANGED, before=before, after=after, note=saved.name)
    return saved


def remove_criterion(actor: User, criterion: Criterion) -> None:
    """Its scores go with it; the log keeps them."""
    campaign = criterion.campaign
    require(actor, campaign, Role.CHAIR)
    with preparing(campaign):
        stored = _stored(campaign, criterion)
        _refuse_closed(stored.stage)
        log(campaign, actor, Action.CRITERIA_CHANGED, before=_facts(stored), note=stored.name)
        stored.delete()


def _stored(campaign: Campaign, criterion: Criterion) -> Criterion:
    if stored := campaign.criteria.filter(pk=criterion.pk).first():
        return stored
    raise gone()


def _stage(campaign: Campaign, stage: Stage | None) -> Stage | None:
    stored = campaign.stages.filter(pk=stage.pk).first() if stage else None
    if stored is None and (stage or campaign.stages.exists()):
        message = _("Choose one of this campaign’s stages.")
        raise field_error("stage", message, code="required")
    return stored


def _refuse_closed(stage: Stage | None) -> None:
    if stage and stage.closed_at:
        message = _("The stage “%(stage)s” is closed, so what makes its marks is frozen.")
        raise ValidationError(message % {"stage": stage}, code="stage-closed")


def _new(campaign: Campaign) -> Criterion:
    if campaign.criteria.count() >= MOST_CRITERIA:
        message = _("A campaign has at most %(most)s criteria.") % {"most": MOST_CRITERIA}
        raise ValidationError(message, code="too-many")
    return Criterion(campaign=campaign)


def _facts(criterion: Criterion) -> dict[str, object]:
    facts = {"criterion": criterion.pk, "about": criterion.about, "weight": criterion.weight}
    return facts | ({"stage": criterion.stage_id} if criterion.stage_id else {})
