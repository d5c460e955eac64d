from collections import defaultdict
from typing import Any

from django.db import models

from grants.accounts.models import User
from grants.campaigns.access import locked, require
from grants.campaigns.audit import log
from grants.campaigns.models import Action, Campaign, Role
from grants.campaigns.services import create_campaign
from jury.copying.parts import PARTS, SETTINGS, Part

Copies = defaultdict[object, dict[int, int]]  # for each model, the id of each row's copy


def copy_campaign(
    actor: User, source: Campaign, *, jury: bool = True, topics: bool = True, **settings: Any
) -> Campaign:
    """It has no applicant and no date, is not public, and nobody is mailed."""
    require(actor, source, Role.CHAIR)
    with locked(source):
        inherited = {each.name: getattr(source, each.name) for each in SETTINGS.fields()}
        campaign = create_campaign(actor, **inherited | settings)
        campaign.members.all().delete()  # so that the chair's own seat is copied, with its panels
        copies: Copies = defaultdict(dict, {Campaign: {source.pk: campaign.pk}})
        for part in PARTS:
            if {"jury": jury, "topics": topics}.get(part.option, True):
                _copy(part, source, copies)
        campaign.members.update_or_create(user=actor, defaults={"role": Role.CHAIR})
        log(campaign, actor, Action.CAMPAIGN_COPIED, after={"campaign": source.pk})
    return campaign


def _copy(part: Part, source: Campaign, copies: Copies) -> None:
    rows = part.model._default_manager.filter(part.only, **{part.campaign: source}).order_by("pk")
    twins = {row.pk: twin for row in rows if (twin := _twin(part, row, copies))}
    part.model._default_manager.bulk_create(twins.values())
    copies[part.model] = {pk: twin.pk for pk, twin in twins.items()}


def _twin(part: Part, row: models.Model, copies: Copies) -> models.Model | None:
    """None if it cannot stand without a row that was not copied."""
    values = {}
    for field in part.fields():
        value = getattr(row, field.attname)
        if field.is_relation and field.related_model is not User:
            value = copies[field.related_model].get(value)
            if value is None and not field.null:
                return None
        values[field.attname] = value
    return part.model(**values)
