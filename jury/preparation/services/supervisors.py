from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils.translation import gettext as _

from grants.accounts.models import User
from grants.campaigns.access import JURY, preparing, require
from grants.campaigns.audit import log
from grants.campaigns.models import Action, Campaign, Role, Supervisor
from grants.campaigns.services import staff_account
from grants.mail import outbox
from jury.preparation.services.common import taken
from students.access import read_again


def save_supervisor(
    actor: User,
    campaign: Campaign,
    supervisor: Supervisor | None = None,
    *,
    name: str,
    cap: int | None = None,
    email: str | None = None,
) -> Supervisor:
    """Add or edit a supervisor. An address of None stays as it is; a new one is invited."""
    require(actor, campaign, *JURY)
    with preparing(campaign):
        if supervisor:
            read_again(supervisor)
        supervisor = supervisor or Supervisor(campaign=campaign)
        old_name, before = supervisor.name, _facts(supervisor)
        supervisor.name, supervisor.cap = " ".join(name.split()), cap
        supervisor.clean_fields()
        if email is not None:
            supervisor.user = staff_account(campaign, email, supervisor.name) if email else None
        if new_account := supervisor.user_id != before["user"]:
            require(actor, campaign, Role.CHAIR)  # an account opens applicants' documents
        _check_unique(supervisor)
        supervisor.save()
        if (old_name, before) != (supervisor.name, after := _facts(supervisor)):
            log(campaign, actor, Action.SUPERVISOR_SAVED, before=before, after=after)
        if new_account and supervisor.user:
            invite_supervisor(actor, supervisor)
    return supervisor


def invite_supervisor(actor: User, supervisor: Supervisor) -> None:
    """Mail the invitation, for the first time or again."""
    campaign = supervisor.campaign
    require(actor, campaign, Role.CHAIR)
    with preparing(campaign):
        read_again(supervisor)
        if not supervisor.user:
            raise ValidationError(_("Give this supervisor an address first."), code="no-address")
        outbox.send(
            supervisor.user,
            "preparation/mail/invitation.txt",
            {"actor": actor},
            campaign=campaign,
            path=reverse("supervision:home", args=[campaign.pk]),
            with_key=True,
        )


def remove_supervisor(actor: User, supervisor: Supervisor) -> None:
    """Their topics stay, with no supervisor and so no cap."""
    campaign = supervisor.campaign
    require(actor, campaign, *JURY)
    with preparing(campaign):
        read_again(supervisor)
        if supervisor.user:
            require(actor, campaign, Role.CHAIR)
        log(campaign, actor, Action.SUPERVISOR_REMOVED, before=_facts(supervisor))
        campaign.supervisors.filter(pk=supervisor.pk).delete()


def _check_unique(supervisor: Supervisor) -> None:
    others = supervisor.campaign.supervisors.exclude(pk=supervisor.pk)
    if others.filter(name=supervisor.name).exists():
        raise taken("name", _("Another supervisor of this campaign has this name."))
    if supervisor.user and others.filter(user=supervisor.user).exists():
        raise taken("email", _("Another supervisor of this campaign has this address."))


def _facts(supervisor: Supervisor) -> dict[str, object]:
    return {"supervisor": supervisor.pk, "user": supervisor.user_id, "cap": supervisor.cap}
