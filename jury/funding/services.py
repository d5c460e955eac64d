from collections.abc import Iterable, Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import TextChoices
from django.utils import translation
from django.utils.translation import gettext as _

from grants.accounts.models import User
from grants.campaigns.access import preparing, require
from grants.campaigns.models import Campaign, Role
from students.funding import services, storing
from students.funding.models import Fund, Group, Rule


class Pool(TextChoices):
    """How a campaign's first fund stands to the grants that it had."""

    WITHIN = "within"
    BESIDE = "beside"


def state_rule(
    actor: User,
    rule: Rule,
    *,
    grants: int,
    topics: Iterable[Group] = (),
    students: Iterable[Group] = (),
    new_topics: Sequence[str] = (),
    new_students: Sequence[str] = (),
    pool: str = "",
    **fields: Any,
) -> None:
    """Save a rule together with the groups that it is the first to name."""
    campaign = rule.campaign
    require(actor, campaign, Role.CHAIR)
    with preparing(campaign):
        groups = [*topics, *students]
        groups += _made(campaign, Group.Kind.TOPICS, new_topics)
        groups += _made(campaign, Group.Kind.STUDENTS, new_students)
        rest = campaign.grants - (grants if pool == Pool.WITHIN else 0)
        if pool and rest > 0 and not campaign.funds.exists():
            with translation.override(campaign.language):
                name = _("General fund")
            services.save_rule(actor, Fund(campaign=campaign), name=name, grants=rest)
        services.save_rule(actor, rule, grants=grants, groups=groups, **fields)


def _made(campaign: Campaign, kind: str, names: Sequence[str]) -> Iterable[Group]:
    try:
        return storing.groups_named(campaign, kind, names).values()
    except ValidationError as error:
        raise ValidationError({f"new_{kind}": error.messages}) from None
