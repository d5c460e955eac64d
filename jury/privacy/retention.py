"""Anonymising a closed campaign, once its time to keep personal data has passed."""

from calendar import monthrange
from datetime import datetime

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from grants.accounts.models import User
from grants.accounts.services import require_admin
from grants.campaigns.access import locked
from grants.campaigns.audit import log
from grants.campaigns.models import Action, Campaign, Note
from grants.site.templatetags import moment
from jury.privacy import mentions, wiping
from jury.privacy.people import idle_accounts
from jury.results import printing
from jury.results.models import Printout
from protocols.access import run_of
from protocols.models import Run


def kept_until(run: Run) -> datetime | None:
    """None while the run is not closed."""
    if not (run.is_closed and run.closed_at):
        return None
    closed = run.closed_at.astimezone(run.campaign.zone)
    year, month = divmod(closed.year * 12 + closed.month - 1 + run.campaign.retention_months, 12)
    return closed.replace(year, month + 1, min(closed.day, monthrange(year, month + 1)[1]))


def schedule(actor: User) -> list[tuple[datetime, Campaign]]:
    """The closed campaigns that still hold names, each with the end of its retention time."""
    require_admin(actor)
    runs = Run.objects.filter(campaign__anonymised_at=None).select_related("campaign")
    dated = [(until, run.campaign) for run in runs if (until := kept_until(run))]
    return sorted(dated, key=lambda pair: pair[0])


def obstacles(campaign: Campaign) -> list[ValidationError]:
    run = run_of(campaign)
    until = kept_until(run) if run else None
    if until is None:
        message = _("Only a campaign whose run is closed can be anonymised.")
        return [ValidationError(message, code="not-closed")]
    if timezone.now() < until:
        message = _("This campaign keeps its personal data until %(date)s.")
        date = moment(until, campaign.time_zone)
        return [ValidationError(message % {"date": date}, code="too-early")]
    return []


def anonymise(actor: User, campaign: Campaign) -> None:
    require_admin(actor)
    with locked(campaign):
        if campaign.anonymised_at:
            return
        if found := obstacles(campaign):
            raise ValidationError(found)
        campaign.anonymised_at = timezone.now()
        campaign.description = campaign.conditions = campaign.contact = ""
        campaign.is_public = False
        changed = ["anonymised_at", "description", "conditions", "contact", "is_public"]
        campaign.save(update_fields=changed)
        _wipe(campaign)
        log(campaign, actor, Action.CAMPAIGN_ANONYMISED)
        transaction.on_commit(wiping.flush_journal)


def _wipe(campaign: Campaign) -> None:
    students, supervisors = campaign.students.all(), campaign.supervisors.all()
    idle = idle_accounts(apart_from={campaign.pk})
    concerned = Q(pk__in=idle)
    for role in (students, supervisors, campaign.members.all()):
        concerned |= Q(pk__in=role.values("user"))
    names = wiping.names_of(User.objects.filter(concerned), students, supervisors)
    leaving = wiping.names_of(idle, students.none(), supervisors.none())

    campaign.mails.all().delete()
    campaign.uploads.all().delete()
    printing.discard(Printout.objects.filter(run__in=Run.objects.filter(campaign=campaign)))
    campaign.topics.update(description="")
    Note.objects.filter(entry__campaign=campaign).delete()
    wiping.wipe_students(students)
    students.update(user=None)  # an account that lives on must not lead back here
    wiping.wipe_supervisors(supervisors)
    wiping.wipe_accounts(list(idle.values_list("pk", flat=True)), leaving)
    mentions.hide_in([campaign.pk], names)
    mentions.drop_calendars([campaign.pk])
    mentions.hide_in_account_mail(leaving)
