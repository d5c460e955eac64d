"""Nothing reverts by itself: the chair is told of the grants that a fund can no longer give."""

from typing import NamedTuple

from grants.campaigns.access import locked
from protocols import engine, notices
from protocols.models import Outlook, Run
from students.funding.models import Fund


class IdleFund(NamedTuple):
    fund: Fund
    grants: int


def idle_funds(run: Run, outlook: Outlook) -> list[IdleFund]:
    """Those that too few students are left for; once the run is settled, any with a free grant.

    A lone fund has nowhere to move its grants, and the results say why they stay unused.
    """
    uses = engine.Spending.from_json(outlook.spending).funds
    if len(uses) < 2 or run.is_closed:
        return []
    settled = (
        run.status == Run.Status.SETTLED and not run.out_of_time and outlook.steps >= run.steps
    )
    counts = {pk: use.free if settled else use.stranded for pk, use in uses.items()}
    funds = run.campaign.funds.filter(pk__in=[pk for pk, count in counts.items() if count])
    return [IdleFund(fund, counts[fund.pk]) for fund in funds]


def tell_chairs(run: Run) -> None:
    """Once for each grant that falls idle."""
    outlook = Outlook.objects.get(run=run)
    idle = idle_funds(run, outlook)
    counts = {str(fund.pk): grants for fund, grants in idle}
    if counts == outlook.told_idle:
        return
    with locked(run.campaign):
        same = Outlook.objects.filter(run=run, steps=outlook.steps)
        told = same.values_list("told_idle", flat=True).first()
        same.update(told_idle=counts)
        if told is not None and any(count > told.get(pk, 0) for pk, count in counts.items()):
            notices.tell_chairs(run.campaign, "idle_funds", idle=idle)
