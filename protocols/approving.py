"""Where the chair approves each batch of offers."""

from collections.abc import Collection

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from grants.accounts.models import User
from grants.campaigns.access import require
from grants.campaigns.models import Campaign, Role
from grants.site.background import enqueue
from protocols import engine, history, offering
from protocols.access import locked_run
from protocols.models import Run
from protocols.tasks import advance, wake


def approve(actor: User, campaign: Campaign, offer_ids: Collection[int]) -> None:
    """Send the batch of drafts, provided that it is still the one that the chair read."""
    require(actor, campaign, Role.CHAIR)
    with locked_run(campaign) as run:
        if offer_ids and run.offers.made().filter(pk__in=offer_ids).count() == len(offer_ids):
            return  # a second click
        if run.status != Run.Status.OFFERING:
            raise run.refusal()
        drafts = list(run.offers.drafts())
        due = {draft.student_id: tuple(draft.topics) for draft in drafts}
        same = drafts and {draft.pk for draft in drafts} == set(offer_ids)
        if not same or not engine.still_valid(due, history.events_of(run, run.drafted_after)):
            message = _("The batch has changed since you read it. Nothing was sent.")
            raise ValidationError(message, code="stale")
        deadline = offering.deadline_of(campaign, due)
        if deadline is None:
            message = _("Too little time is left before offers end. Move the end date first.")
            raise ValidationError(message, code="too-late")
        if offering.send_drafts(actor, run, deadline):
            wake(run)
        else:
            enqueue(advance, run.pk)  # those who wait may have to be told so
