"""Reaching a campaign's run in order to change it."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from grants.accounts.models import User
from grants.campaigns.access import locked, refuse_anonymised, require
from grants.campaigns.models import Campaign, Role
from grants.site.refusals import check_reason
from protocols.models import Run


def run_of(campaign: Campaign) -> Run | None:
    """Read afresh, unlike `campaign.run`."""
    run = Run.objects.filter(campaign=campaign).first()
    if run:
        run.campaign = campaign
    return run


@contextmanager
def locked_run(campaign: Campaign) -> Iterator[Run]:
    with locked(campaign):
        run = run_of(campaign)
        if run is None:
            raise ValidationError(_("Offers have not been launched yet."), code="not-launched")
        refuse_anonymised(campaign)
        yield run


def require_reason(actor: User, campaign: Campaign, reason: str) -> None:
    """Only the chair changes a run, and never without saying why."""
    require(actor, campaign, Role.CHAIR)
    check_reason(reason)
