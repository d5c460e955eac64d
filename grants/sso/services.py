from django.core.exceptions import ValidationError
from django.db import IntegrityError
from django.utils.translation import gettext as _

from grants import addresses
from grants.accounts.models import User, normal_address
from grants.accounts.services import require_admin
from grants.sso.models import Identity
from grants.sso.person import Person


def account_of(person: Person) -> User:
    """Their staff account: found by verified address the first time, by subject ever after."""
    known = Identity.objects.filter(issuer=person.issuer, subject=person.subject).first()
    if known:
        return _staff(known.user)
    # In lower case, an address that is none of ours could become one: the Kelvin sign is a k.
    if not addresses.is_valid(person.verified_address.strip()):
        raise ValidationError(
            _(
                "The university’s sign-in service did not confirm your e-mail address. Sign in "
                "with a link, then join your university account under “Your account”."
            ),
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


def join(user: User, person: Person) -> None:
    """Someone who is signed in needs no address from the provider: they have proved both sides."""
    address = normal_address(person.verified_address)
    if User.objects.filter(email=address).exclude(pk=user.pk).exists():
        raise _taken()
    _bind(_staff(user), person)


def undo_join(actor: User, identity: Identity) -> None:
    require_admin(actor)
    identity.delete()


def _taken() -> ValidationError:
    message = _("That university account belongs to another account here. Sign out to use it.")
    return ValidationError(message, code="taken")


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
    try:
        identity, _created = Identity.objects.get_or_create(
            user=user, issuer=person.issuer, defaults={"subject": person.subject}
        )
    except IntegrityError:
        raise _taken() from None
    if identity.subject != person.subject:
        raise ValidationError(
            _(
                "The account with your address is already joined to another university account. "
                "If yours has changed, ask this site’s admin to undo the old join."
            ),
            code="other-subject",
        )
    return user
