from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext as _

from grants.accounts.models import User
from grants.campaigns.access import locked, require
from grants.campaigns.audit import log
from grants.campaigns.models import Action, Campaign, Member, Role
from grants.mail import outbox
from grants.site.refusals import field_error

# Students are told the other settings, or the run depends on them.
OPEN_AFTER_LAUNCH = {
    "name",
    "institution",
    "description",
    "contact",
    "language",
    "is_public",
    "answer_days",
    "skip_weekends",
    "silence",
    "chair_approves",
    "shows_positions",
    "closes_by_itself",
    "standing_days",
    "retention_months",
}
FREE_TEXT = {"name", "institution", "description", "contact", "conditions"}


@transaction.atomic
def create_campaign(actor: User, **settings: Any) -> Campaign:
    if not actor.may_create_campaigns:
        raise PermissionDenied
    campaign = Campaign(**settings)
    campaign.full_clean()
    campaign.save()
    campaign.members.create(user=actor, role=Role.CHAIR)
    log(campaign, actor, Action.CAMPAIGN_CREATED, after={"grants": campaign.grants})
    return campaign


def update_campaign(actor: User, campaign: Campaign, **settings: Any) -> None:
    require(actor, campaign, Role.CHAIR)
    with locked(campaign):
        changes = {key: new for key, new in settings.items() if getattr(campaign, key) != new}
        if not changes:
            return
        if campaign.launched_at and (frozen := changes.keys() - OPEN_AFTER_LAUNCH):
            problem = ValidationError(_("This is frozen since the launch."), code="launched")
            raise ValidationError(dict.fromkeys(frozen, problem))
        before = {key: getattr(campaign, key) for key in changes.keys() - FREE_TEXT}
        texts = [_retold(campaign, key, changes[key]) for key in sorted(changes.keys() & FREE_TEXT)]
        was_open = campaign.takes_applications
        if changes.get("conditions", campaign.conditions).split() != campaign.conditions.split():
            # This voids what students have accepted in advance.
            changes["conditions_version"] = campaign.conditions_version + 1
        for key, new in changes.items():
            setattr(campaign, key, new)
        campaign.full_clean()
        if "grants" in changes:
            _resize_the_fund(campaign)
        campaign.save(update_fields=list(changes))
        log(
            campaign,
            actor,
            Action.CAMPAIGN_CHANGED,
            before=before,
            after={key: changes[key] for key in before},
            note="\n".join(texts),
        )
        if was_open and "applications_close" in changes:
            _tell_applicants(campaign)


def _resize_the_fund(campaign: Campaign) -> None:
    """The number of grants is the sum of the funds, where there are any."""
    if campaign.funds.count() > 1:
        problem = _("This campaign has several funds: change the number of grants in each.")
        raise field_error("grants", problem, code="several-funds")
    if campaign.funds.update(grants=campaign.grants) and not campaign.grants:
        raise ValidationError({"grants": _("A fund needs at least one grant.")})


def topic_shortage(campaign: Campaign) -> str:
    """A warning, if students are asked to choose more topics than there are."""
    offered = campaign.topics.approved().count()
    if campaign.least_topics <= max(offered, 1):
        return ""
    return _(
        "Students must choose at least %(least)s topics, but the campaign has only %(offered)s. "
        "Add topics, or lower that number."
    ) % {"least": campaign.least_topics, "offered": offered}


def _retold(campaign: Campaign, key: str, new: str) -> str:
    label = next(field.verbose_name for field in campaign._meta.fields if field.name == key)
    old = getattr(campaign, key)
    return _("%(label)s: “%(old)s” → “%(new)s”") % {"label": label, "old": old, "new": new}


def _tell_applicants(campaign: Campaign) -> None:
    """Whoever has begun has read the old deadline. One with a later one of their own keeps it."""
    path = reverse("applications:application", args=[campaign.pk])
    begun = Q(applied_at__isnull=False) | Q(retracted_at=None, user__last_login__isnull=False)
    students = campaign.students.filter(begun).select_related("user")
    outbox.post(
        outbox.compose(
            student.user,
            "campaigns/mail/deadline.txt",
            {"student": student},
            campaign=campaign,
            path=path,
        )
        for student in students
        if student.user and student.deadline == campaign.applications_close
    )


def staff_account(campaign: Campaign, email: str, name: str = "") -> User:
    """The account for a jury member or supervisor, who cannot also be a candidate."""
    user = User.objects.for_address(email, name)
    if campaign.students.filter(user=user).exists():
        raise ValidationError({"email": _("This address belongs to a student of this campaign.")})
    return user


def invite_member(
    actor: User, campaign: Campaign, *, email: str, role: str, name: str = "", language: str = ""
) -> Member:
    """Give someone a seat on the jury, or another role in the seat that they have."""
    require(actor, campaign, Role.CHAIR)
    with locked(campaign):
        user = staff_account(campaign, email, name)
        if language and not user.usual_language:
            user.usual_language = language
            user.save(update_fields=["usual_language"])
        before = campaign.members.filter(user=user).values("user", "role").first()
        member, _created = campaign.members.update_or_create(user=user, defaults={"role": role})
        _keep_a_chair(campaign)
        after = {"user": user.pk, "role": role}
        log(campaign, actor, Action.MEMBER_INVITED, before=before, after=after)
        outbox.send(
            user,
            "campaigns/mail/invitation.txt",
            {"actor": actor, "member": member},
            campaign=campaign,
            path=reverse("dashboard:home", args=[campaign.pk]),
            with_key=True,
        )
    return member


def remove_member(actor: User, member: Member) -> None:
    campaign = member.campaign
    require(actor, campaign, Role.CHAIR)
    with locked(campaign):
        campaign.members.filter(pk=member.pk).delete()
        _keep_a_chair(campaign)
        before = {"user": member.user_id, "role": member.role}
        log(campaign, actor, Action.MEMBER_REMOVED, before=before)


def _keep_a_chair(campaign: Campaign) -> None:
    if not campaign.members.filter(role=Role.CHAIR).exists():
        raise ValidationError(_("A campaign needs a chair. Invite another chair first."))
