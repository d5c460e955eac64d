from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from grants.accounts.models import User
from grants.campaigns.access import locked, require
from grants.campaigns.audit import log
from grants.campaigns.models import Action, Campaign, Role
from jury.publications import editions
from jury.publications.models import Publication, Section
from protocols.access import locked_run, run_of
from students.models import Student


def publish(
    actor: User,
    campaign: Campaign,
    *,
    by: str,
    note: str = "",
    longest: int | None = None,
    seen: str | None = None,
) -> Publication:
    """With `seen`, the lists must be those whose digest the chair previewed."""
    require(actor, campaign, Role.CHAIR)
    run = run_of(campaign)
    if run is None:
        raise ValidationError(_("Offers have not been launched yet."), code="not-launched")
    lists = editions.public_lists(run)  # outside the lock, which answers wait for
    with locked_run(campaign) as fresh:
        if fresh.steps != run.steps:
            lists = editions.public_lists(fresh)
        edition = editions.draft(campaign, lists, by=by, note=note, longest=longest)
        if seen is not None and seen != edition.digest():
            message = _("Nothing was published: the lists have changed. Check them again below.")
            raise ValidationError(message, code="stale")
        if same := _todays(campaign, edition):
            return same  # a second click
        publication = edition.publication
        publication.edition = campaign.publications.count() + 1
        publication.save()
        for section in edition.sections:
            section.publication = publication
        Section.objects.bulk_create(edition.sections)
        log(campaign, actor, Action.LIST_PUBLISHED, after={"edition": publication.edition})
    return publication


def _todays(campaign: Campaign, edition: editions.Edition) -> Publication | None:
    latest, today = campaign.publications.public().first(), timezone.localdate(None, campaign.zone)
    if latest is None or timezone.localdate(latest.published_at, campaign.zone) != today:
        return None
    return latest if editions.stored(latest).digest() == edition.digest() else None


def take_down(actor: User, publication: Publication) -> None:
    """It is no longer public. The chair can still read it."""
    campaign = publication.campaign
    require(actor, campaign, Role.CHAIR)
    with locked(campaign):
        still_up = campaign.publications.filter(pk=publication.pk, taken_down_at=None)
        if still_up.update(taken_down_at=timezone.now()):
            log(campaign, actor, Action.LIST_TAKEN_DOWN, after={"edition": publication.edition})


def forget(students: QuerySet[Student]) -> None:
    """For erasure. Their lines stay, so that everyone else keeps their position."""
    ids = set(students.values_list("pk", flat=True))
    for section in Section.objects.filter(publication__campaign__in=students.values("campaign")):
        lines = [[pk, "" if pk in ids else label] for pk, label in section.lines]
        if lines != section.lines:
            Section.objects.filter(pk=section.pk).update(lines=lines)
