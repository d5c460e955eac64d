"""Launching a campaign, and seeing beforehand what that would do."""

from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from grants.accounts.models import User
from grants.campaigns.access import is_chair, locked, require
from grants.campaigns.models import Campaign, Role
from grants.site.refusals import field_error
from jury.dashboard.comparing import Comparison, compare
from jury.dashboard.readiness import last_change, obstacles, stock_of
from jury.scoring.order import record_order, tie_break_order
from jury.scoring.progress import scores_missing
from jury.scoring.recusal import require_whole_sight
from jury.scoring.values import by_criteria, count_unvalued, pair_values
from jury.stages.launching import after_last_stage, close_last_stage
from protocols import engine, launching
from protocols.access import run_of
from protocols.funding import crossings_told
from protocols.models import Frozen, Run
from students.funding.selectors import discretion_of


@dataclass(frozen=True)
class Preview:
    offers: engine.Offers | None
    """None while a pair has no value."""
    comparison: Comparison | None
    guarantee: engine.Guarantee
    max_sum_gaps: set[str]
    left_out: int
    """The pairs valued below the least fundable value."""
    unusable: int = 0
    """The grants that the rules leave to nobody. Worked out for the chair."""


def launch(
    actor: User,
    campaign: Campaign,
    protocol: str,
    *,
    seen: int | None = None,
    strict: bool = False,
    regardless: bool = False,
) -> Run:
    """Start the offers; with `seen`, only if `last_change` is still what the chair's page had.

    With `strict`, a warning stops it too, and so do missing scores unless `regardless`.
    """
    require(actor, campaign, Role.CHAIR)
    chosen = protocol_named(protocol)
    with locked(campaign):
        if run := run_of(campaign):
            if Frozen.objects.filter(run=run, protocol=chosen).exists():
                return run  # a second click
            message = _("Offers have already been launched, under another protocol.")
            raise ValidationError(message, code="launched")
        found = obstacles(campaign, stock_of(campaign)).values()
        if missing := [o for o in found if strict or not o.warning]:
            raise ValidationError([ValidationError(o.message, code=o.code) for o in missing])
        if seen not in (None, last_change(campaign)):
            message = _("The campaign changed while this page was open. Read it again.")
            raise ValidationError(message, code="stale")
        if strict and not regardless:
            _require_all_scores(actor, campaign)
        close_last_stage(actor, campaign)
        record_order(actor, campaign)
        return launching.launch(actor, campaign, chosen, competition_of(campaign))


def preview(user: User, campaign: Campaign, protocol: str) -> Preview:
    """Nothing is stored or sent."""
    require_whole_sight(user, campaign)
    chosen = protocol_named(protocol)
    competition = provisional_competition(campaign)
    state = launching.first_state(campaign, competition, chosen)
    counts_use = competition.ruled and is_chair(user, campaign)
    valued = not count_unvalued(campaign)
    return Preview(
        offers=engine.decide(state) if valued else None,
        comparison=compare(campaign, state) if valued and competition.pairs else None,
        guarantee=engine.guarantee(state),
        max_sum_gaps=engine.max_sum_gaps(competition),
        left_out=sum(pair.value < competition.least_value for pair in competition.pairs),
        unusable=competition.grants - engine.most_awards(competition) if counts_use else 0,
    )


def provisional_competition(campaign: Campaign) -> engine.Competition:
    """A pair without a value counts as fundable, which is all that the warnings need to know."""
    least = campaign.least_value or Decimal(0)
    values = {pair: least if v is None else v for pair, v in pair_values(campaign).items()}
    return after_last_stage(campaign, launching.freeze(campaign, values, tie_break_order(campaign)))


def competition_of(campaign: Campaign) -> engine.Competition:
    """The engine's input as things stand before the launch."""
    competition = launching.freeze(campaign, pair_values(campaign), tie_break_order(campaign))
    return after_last_stage(campaign, competition)


def _require_all_scores(actor: User, campaign: Campaign) -> None:
    if by_criteria(campaign) and scores_missing(actor, campaign):
        raise ValidationError(
            _("Wait for the missing scores, or tick the box to launch without them."),
            code="scores-missing",
        )


def usual_protocol(campaign: Campaign) -> engine.Protocol:
    """Where the chair names none: that of the launch, or else the one that suits the rules."""
    if frozen := Frozen.objects.filter(run__campaign=campaign).values_list("protocol").first():
        return engine.Protocol(frozen[0])
    return engine.default_protocol(launching.outline(campaign))


class Options(NamedTuple):
    usual: engine.Protocol
    suitable: tuple[engine.Protocol, ...]
    crossings: list[str]
    """Why some protocols do not suit, in words."""
    ruled: bool


def options_of(user: User, campaign: Campaign) -> Options:
    outline = launching.outline(campaign)
    told = crossings_told(discretion_of(user, campaign), engine.crossings(outline))
    suitable = engine.suitable_protocols(outline)
    return Options(engine.default_protocol(outline), suitable, told, outline.ruled)


def protocol_named(name: str) -> engine.Protocol:
    try:
        return engine.Protocol(name)
    except ValueError:
        raise field_error("protocol", _("Choose one of the protocols."), code="invalid") from None
