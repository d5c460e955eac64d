from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from grants import addresses
from grants.accounts.models import User, normal_address
from grants.sso.models import Identity
from grants.sso.provider import Person


def account_of(person: Person) -> User:
    """Their staff account: found by verified address the first time, by subject ever after."""
    known = Identity.objects.filter(issuer=person.issuer, subject=person.subject).first()
    if known:
        return _staff(known.user)
    # In lower case, an address that is none of ours could become one: the Kelvin sign is a k.
    if not addresses.is_valid(person.verified_address.strip()):
        raise ValidationError(
            _("The university’s sign-in service did not confirm your e-mail address."),
            code="unverified",
        )
    user = User.objects.filter(email=normal_address(person.verified_address)).first()
    if user is None:
        raise ValidationError(
            _(
                "No account here has the address %(address)s. If you were invited at another "
                "address, ask for a link with that one; otherwise ask the chair to invite you."
            ),
            code="unknown",
            params={"address": person.verified_address},
        )
    return _bind(_staff(user), person)


def _staff(user: User) -> User:
    if not (user.is_active and user.is_staff):
        raise ValidationError(
            _(
                "This way in is for jury members, supervisors and organisers. "
                "Students sign in with a link sent by e-mail."
            ),
            code="not-staff",
        )
    return user


def _bind(user: User, person: Person) -> User:
    identity, _created = Identity.objects.get_or_create(
        user=user, issuer=person.issuer, defaults={"subject": person.subject}
    )
    if identity.subject != person.subject:
        raise ValidationError(
            _("The account with your address is already joined to another university account."),
            code="other-subject",
        )
    return user
