from django.contrib.auth import authenticate
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from grants.accounts import limits
from grants.accounts.models import User, normal_address
from grants.mail import outbox


def request_link(email: str, *, client: str, path: str = "/") -> None:
    """Mail a sign-in link if the address is known. The caller cannot tell whether it is."""
    limits.count_attempt("link", email, client)
    if user := User.objects.filter(email=normal_address(email), is_active=True).first():
        outbox.send(
            user,
            "accounts/mail/link.txt",
            path=path,
            language=get_language(),
            urgent=True,
            with_key=True,
        )


def keep_language(user: User) -> None:
    """Unless they have chosen one, go on writing to this person in the language of this page."""
    User.objects.filter(pk=user.pk, language="").update(language=get_language())


def check_password(email: str, password: str, *, client: str) -> User:
    attempts = limits.count_attempt("password", email, client)
    user = authenticate(username=email, password=password)
    if not isinstance(user, User):
        raise ValidationError(_("This address and password do not match."), code="wrong-password")
    limits.forget(attempts)
    return user


def create_first_admin(email: str, name: str, password: str) -> User:
    with transaction.atomic():
        user = User.objects.for_address(email)
        user.name, user.is_admin = name, True
        user.set_password(password)
        user.save()
    return user


def require_admin(actor: User) -> None:
    if not actor.is_admin:
        raise PermissionDenied


@transaction.atomic
def invite_organiser(actor: User, *, email: str, name: str, is_admin: bool) -> User:
    """Let someone create campaigns, and perhaps run the instance."""
    require_admin(actor)
    user = User.objects.for_address(email, name)
    user.creates_campaigns = True
    user.is_admin = user.is_admin or is_admin
    user.save(update_fields=["creates_campaigns", "is_admin"])
    outbox.send(
        user,
        "accounts/mail/organiser.txt",
        {"actor": actor},
        language=get_language(),
        with_key=True,
    )
    return user


def dismiss_organiser(actor: User, user: User) -> None:
    """Their roles in existing campaigns stay."""
    require_admin(actor)
    if user == actor:
        raise ValidationError(_("Ask another admin to remove you."))
    user.creates_campaigns = user.is_admin = False
    user.save(update_fields=["creates_campaigns", "is_admin"])
