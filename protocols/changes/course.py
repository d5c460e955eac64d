"""Changes to how a run goes on: its pace, its end and its protocol."""

from datetime import datetime

from django.core.exceptions import ValidationError
from django.db.models import Max
from django.utils import timezone
from django.utils.translation import gettext as _

from grants.accounts.models import User
from grants.campaigns.models import Action, Campaign
from grants.site.templatetags import moment
from protocols import engine, notices
from protocols.changes.change import Change, changing
from protocols.deadlines import require_time_to_answer
from protocols.models import Run
from protocols.selectors import waiting_students

Status = Run.Status


def pause(actor: User, campaign: Campaign, *, reason: str) -> None:
    """No new offers. The open ones stand, and their deadlines run."""
    with changing(actor, campaign, reason) as change:
        _move(change, Status.PAUSED, Action.RUN_PAUSED)


def resume(actor: User, campaign: Campaign, *, reason: str) -> None:
    with changing(actor, campaign, reason) as change:
        if change.run.status not in (Status.PAUSED, Status.CLOSING):
            raise change.run.refusal()
        _move(change, Status.OFFERING, Action.RUN_RESUMED)


def close_early(actor: User, campaign: Campaign, *, reason: str) -> None:
    """No new offers, and the run closes by itself once the open ones have ended."""
    with changing(actor, campaign, reason) as change:
        _move(change, Status.CLOSING, Action.RUN_CLOSING)


def _move(change: Change, status: Run.Status, action: Action) -> None:
    before = {"status": change.run.status}
    change.run.move(status)
    change.announce(action, before=before, after={"status": status})


def reopen(
    actor: User, campaign: Campaign, *, offers_end: datetime, reason: str, paused: bool = False
) -> None:
    """Offer the free grants again, unless `paused`. Topics already announced stay fixed."""
    with changing(actor, campaign, reason, even_closed=True) as change:
        require_time_to_answer(campaign, offers_end)
        change.apply(engine.Reopened())
        change.run.move(Status.PAUSED if paused else Status.OFFERING)
        _set_end(change, offers_end, Action.RUN_REOPENED)
        notices.tell_students(campaign, waiting_students(change.run), "reopened")


def move_end(actor: User, campaign: Campaign, *, offers_end: datetime, reason: str) -> None:
    with changing(actor, campaign, reason) as change:
        run = change.run
        last = run.offers.open().aggregate(last=Max("deadline"))["last"]
        if offers_end <= timezone.now() or offers_end == campaign.offers_end:
            raise ValidationError({"offers_end": _("Give a new date, in the future.")})
        if last and offers_end < last:
            problem = _("This would break a promise: an open offer can be answered until %(date)s.")
            raise ValidationError(
                {"offers_end": problem % {"date": moment(last, campaign.time_zone)}}
            )
        _set_end(change, offers_end, Action.END_MOVED)
        undecided = run.offers.promises().filter(awarded=None).select_related("student__user")
        told = [offer.student for offer in undecided if len(offer.topics) > 1]
        notices.tell_students(campaign, told, "end_moved", promised=True)
        if run.announced:
            notices.tell_students(campaign, waiting_students(run), "end_moved")


def _set_end(change: Change, offers_end: datetime, action: Action) -> None:
    campaign = change.run.campaign
    if campaign.earliest_deadline and offers_end < campaign.earliest_deadline:
        problem = _("This would break a promise: no answer is due before %(date)s.")
        date = moment(campaign.earliest_deadline, campaign.time_zone)
        raise ValidationError({"offers_end": problem % {"date": date}})
    before = {"offers_end": campaign.offers_end}
    change.set("offers_end", offers_end)
    change.run.forget_the_end()
    change.announce(action, before=before, after={"offers_end": offers_end})


def switch_protocol(actor: User, campaign: Campaign, *, protocol: str, reason: str) -> None:
    with changing(actor, campaign, reason) as change:
        run, before = change.run, {"protocol": change.run.protocol}
        change.apply(engine.Switched(engine.Protocol(protocol)))
        run.protocol = protocol
        run.save(update_fields=["protocol"])
        change.announce(Action.PROTOCOL_SWITCHED, before=before, after={"protocol": protocol})
