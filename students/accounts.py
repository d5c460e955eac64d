"""A student's account. Nobody is both a candidate and staff in one campaign."""

from collections.abc import Mapping

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from grants.accounts.models import User
from grants.campaigns.models import Campaign
from grants.mail import outbox
from grants.mail.models import Mail
from students.models import Student


def staff_addresses(campaign: Campaign) -> set[str]:
    return {
        *campaign.members.values_list("user__email", flat=True),
        *campaign.supervisors.exclude(user=None).values_list("user__email", flat=True),
    }


def account_for(student: Student, email: str) -> User:
    """The account that this student may take with this address. Call it under the lock."""
    user = User.objects.for_address(email)
    if user.email in staff_addresses(student.campaign):
        problem = _("This address belongs to a jury member or supervisor of this campaign.")
        raise ValidationError({"email": problem})
    if student.campaign.students.filter(user=user).exclude(pk=student.pk).exists():
        raise ValidationError({"email": _("Another student of this campaign has this address.")})
    return user


def holder_of(student: Student) -> User | None:
    """Who has signed in or applied as this student, and would lose that with a new address."""
    user = student.user
    return user if user and user.is_active and (user.last_login or student.applied_at) else None


def forward_mail(campaign: Campaign, moves: Mapping[int | None, int | None]) -> None:
    """What has not left goes to the corrected address. `moves` is from old account to new."""
    unsent = Mail.objects.filter(campaign=campaign).unsent()
    moves = {old: new for old, new in moves.items() if old and new and old != new}
    # Read first: two students may have swapped addresses.
    if found := dict(unsent.filter(recipient__in=moves).values_list("pk", "recipient")):
        for pk, old in found.items():
            unsent.filter(pk=pk).update(recipient=moves[old])
        outbox.retry(unsent.filter(pk__in=found))


def tell_former_holder(user: User, campaign: Campaign) -> None:
    outbox.send(user, "applications/mail/address_changed.txt", campaign=campaign)
