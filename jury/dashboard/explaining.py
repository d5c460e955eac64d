"""Why an offer was made, and what would follow each answer to it."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from grants.accounts.models import User
from grants.campaigns.models import Action, Campaign, Topic
from jury.scoring.recusal import require_whole_sight
from protocols import engine, history
from protocols.deadlines import deadline_for
from protocols.models import Offer, Run
from students.funding.selectors import discretion_of
from students.models import Student


class Link(NamedTuple):
    """A step of the augmenting path. The newcomer has no source."""

    student: Student
    source: Topic | None
    target: Topic
    for_cap: bool = False
    """They make room under a cap or a limit, or in a fund, not on the topic just taken."""


@dataclass(frozen=True)
class Why:
    protocol: str
    path: list[Link]
    gain: Decimal


@dataclass(frozen=True)
class WhatIf:
    hindrance: str = ""
    """Why nothing goes out whatever the answer: "paused", "closing" or "out-of-time"."""
    offers: dict[str, engine.Offers] = field(default_factory=dict)
    """By answer: "accept", "decline" and "withdraw"."""
    only_if_early: bool = False
    """An answer at the deadline would leave too little time for another offer."""


def _require_insight(user: User, campaign: Campaign) -> None:
    """Who makes room for whom, or would follow whom, tells who shares a hidden group."""
    require_whole_sight(user, campaign)
    if discretion_of(user, campaign).lacks_rules():
        raise PermissionDenied


def why(user: User, offer: Offer) -> Why:
    campaign = offer.run.campaign
    _require_insight(user, campaign)
    reason = engine.Reason.from_json(offer.reason)
    students = campaign.students.select_related("user").in_bulk([m.student for m in reason.moves])
    ends = (topic for move in reason.moves for topic in (move.source, move.target))
    topics = campaign.topics.in_bulk({reason.topic, *ends})
    path = [Link(offer.student, None, topics[reason.topic])]
    for student, source, target in reason.moves:
        for_cap = source != path[-1].target.pk
        path.append(Link(students[student], topics[source], topics[target], for_cap))
    return Why(_protocol_of(offer), path, engine.to_decimal(reason.gain))


def _protocol_of(offer: Offer) -> str:
    """The one in force when it was made."""
    run = offer.run
    switches = run.campaign.entries.filter(action=Action.PROTOCOL_SWITCHED, at__gt=offer.made_at)
    later = None if offer.status == Offer.Status.DRAFT else switches.last()
    return str(later.before["protocol"]) if later else run.protocol


def what_if(user: User, offer: Offer) -> WhatIf:
    """Supposing that this answer is the next thing to happen. Nothing is stored or sent."""
    run, campaign = offer.run, offer.run.campaign
    _require_insight(user, campaign)
    state = history.state_of(run)
    if not offer.is_open or offer.student_id not in state.open:
        raise ValidationError(_("This offer is not open."), code="not-open")
    if run.status in (Run.Status.PAUSED, Run.Status.CLOSING):
        return WhatIf(run.status)
    if deadline_for(campaign, timezone.now()) is None:
        return WhatIf("out-of-time")
    return WhatIf(
        offers=engine.what_if(state, offer.student_id),
        only_if_early=deadline_for(campaign, offer.deadline) is None,
    )
