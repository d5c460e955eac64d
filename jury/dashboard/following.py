"""Where a run stands, from what is stored: following it never runs the engine."""

from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from django.conf import settings

from grants.accounts.models import User
from grants.campaigns.access import require
from grants.campaigns.models import Campaign, Role
from grants.mail import outbox
from grants.mail.models import Mail
from grants.operations.models import is_late, last_sweep
from jury.dashboard.offers import count_by_status
from jury.results.selectors import guarantee_of
from jury.scoring.recusal import Sight
from protocols.models import Offer, Run


class Tally(NamedTuple):
    accepted: int
    on_offer: int
    free: int


@dataclass(frozen=True)
class Situation:
    stage: str
    """The run's status, told apart further where the next step differs."""
    tally: Tally
    drafts: int
    guarantee: str
    value: Decimal | None
    """Of the matching of those who accepted; None for a recused reader."""
    up_to_date: bool
    """Whether the guarantee, the matching and its value know of the latest step."""


@dataclass(frozen=True)
class Alerts:
    stalled: bool
    undelivered: list[int]
    """Like `overdue`, ids of open offers: there may be thousands."""
    other_failed_mails: int
    not_passed_on: int
    """Open offers whose mail lies in the outbox of a site that sends none."""
    overdue: list[int]
    """Those that will not expire by themselves."""
    unopened: list[int]


def situation_of(run: Run, sight: Sight) -> Situation:
    counts, outlook = count_by_status(run), run.outlook
    accepted, on_offer = counts[Offer.Status.ACCEPTED], counts[Offer.Status.OPEN]
    # Read without the lock: grants may have been added and offered between two queries.
    tally = Tally(accepted, on_offer, max(0, run.campaign.grants - accepted - on_offer))
    return Situation(
        stage=_stage(run, tally, counts[Offer.Status.DRAFT]),
        tally=tally,
        drafts=counts[Offer.Status.DRAFT],
        guarantee=guarantee_of(run, outlook.guarantee),
        value=outlook.value if sight.whole else None,
        up_to_date=outlook.steps >= run.steps,
    )


def _stage(run: Run, tally: Tally, drafts: int) -> str:
    if run.is_closed:
        return "closed"
    if run.status in (Run.Status.PAUSED, Run.Status.CLOSING):
        return run.status
    if run.out_of_time:
        return "out-of-time"
    if run.status == Run.Status.SETTLED:
        return "settled"
    if drafts:
        return "drafts"
    return "waiting" if tally.on_offer else "deciding"


def alerts_of(run: Run) -> Alerts:
    undelivered = list(run.offers.undelivered().values_list("pk", flat=True))
    unsent = run.offers.open().exclude(mail__status=Mail.Status.SENT)
    failed = Mail.objects.filter(campaign=run.campaign).failing().count()
    return Alerts(
        stalled=is_stalled(run),
        undelivered=undelivered,
        other_failed_mails=max(0, failed - len(undelivered)),
        not_passed_on=0 if settings.SENDS_MAIL else unsent.count(),
        overdue=list(run.offers.overdue().left_to_the_chair().values_list("pk", flat=True)),
        unopened=list(run.offers.long_unopened().values_list("pk", flat=True)),
    )


def is_stalled(run: Run) -> bool:
    """A decision is late, or the sweep is, which reminders, expiries and mail depend on."""
    if run.owed_since and is_late(run.owed_since):
        return True
    return not run.is_closed and is_late(last_sweep() or run.campaign.launched_at)


def retry_mail(actor: User, campaign: Campaign) -> None:
    require(actor, campaign, Role.CHAIR)
    outbox.retry(Mail.objects.filter(campaign=campaign))
