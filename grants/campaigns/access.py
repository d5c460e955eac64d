"""Who holds which role in a campaign, and the lock under which a campaign changes."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from functools import wraps
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.db.models import Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.utils.translation import gettext as _

from grants.accounts.access import Request, View
from grants.accounts.models import User
from grants.campaigns.models import Campaign, Role
from grants.site.database.moments import moment_of

JURY = (Role.CHAIR, Role.JUROR)


def roles_of(user: User, campaign: Campaign) -> set[Role]:
    """An admin acts as chair, except where they take part in another role."""
    roles = {Role(seat.role) for seat in campaign.members.filter(user=user)}
    if campaign.supervisors.filter(user=user).exists():
        roles.add(Role.SUPERVISOR)
    if user.is_admin and not roles and not campaign.students.filter(user=user).exists():
        roles.add(Role.CHAIR)
    return roles


def is_chair(user: User, campaign: Campaign) -> bool:
    return Role.CHAIR in roles_of(user, campaign)


def require(user: User, campaign: Campaign, *roles: Role) -> None:
    if roles_of(user, campaign).isdisjoint(roles):
        raise PermissionDenied


def campaigns_of(user: User) -> QuerySet[Campaign]:
    """The campaigns in which this person has a staff role."""
    if user.is_admin:
        return Campaign.objects.exclude(pk__in=user.students.values("campaign"))
    return Campaign.objects.filter(
        Q(pk__in=user.memberships.values("campaign"))
        | Q(pk__in=user.supervisors.values("campaign"))
    )


def for_roles(*roles: Role) -> Callable[[View], View]:
    """Turn a view's `campaign_id` into a campaign, and run the view in its time zone.

    To someone with no role in it, a campaign does not exist.
    """

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: Request, campaign_id: int, **kwargs: Any) -> HttpResponse:
            with moment_of(request):
                campaign = get_object_or_404(campaigns_of(request.user), pk=campaign_id)
                held = roles_of(request.user, campaign)
                if held.isdisjoint(roles):
                    raise PermissionDenied
                vars(request).update(campaign=campaign, roles=held)  # for the page's menu
                with timezone.override(campaign.zone):
                    return view(request, campaign, **kwargs)

        return guarded

    return decorate


@contextmanager
def locked(campaign: Campaign) -> Iterator[None]:
    """One decision is one transaction: take the campaign's lock, and read it again."""
    with transaction.atomic():
        campaign.refresh_from_db(from_queryset=Campaign.objects.select_for_update(no_key=True))
        yield


@contextmanager
def preparing(campaign: Campaign) -> Iterator[None]:
    """The lock, for a change to what launching freezes."""
    with locked(campaign):
        if campaign.launched_at:
            raise ValidationError(
                _("Offers have been launched, so topics, lists and values are frozen."),
                code="launched",
            )
        yield


def refuse_anonymised(campaign: Campaign) -> None:
    if campaign.anonymised_at:
        raise ValidationError(_("This campaign has been anonymised."), code="anonymised")


def saves_under_lock(view: View) -> View:
    """For a page with an `Editing` form: nothing is saved between its comparing and its saving."""

    @wraps(view)
    def guarded(request: Request, campaign: Campaign, **kwargs: Any) -> HttpResponse:
        with locked(campaign) if request.method == "POST" else nullcontext():
            return view(request, campaign, **kwargs)

    return guarded
