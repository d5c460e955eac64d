"""Signed links. One signs in once, since a reply to its mail quotes it.

Opening one changes nothing, so a mail scanner cannot use it up.
"""

import secrets
from dataclasses import dataclass
from datetime import timedelta
from hashlib import sha256
from urllib.parse import urlencode

from django.conf import settings
from django.core import signing
from django.urls import reverse

from grants.accounts.models import SpentLink, User
from grants.site.http import is_id

LIFETIME = timedelta(days=7)

_FIRST_ADMIN = "first-admin"


@dataclass(frozen=True)
class Link:
    user: User
    expired: bool
    digest: str

    def is_spent(self, browser: str) -> bool:
        uses = SpentLink.objects.filter(digest=self.digest)
        return (uses.exclude(browser=_digest(browser)) if browser else uses).exists()

    def spend(self, browser: str) -> bool:
        """Whether this use is the first.

        `browser` is a secret of the visitor's that signing in replaces. One who still has it
        never got our answer, as after a double click, and may press again.
        """
        mark = _digest(browser) if browser else ""
        use, first = SpentLink.objects.get_or_create(digest=self.digest, defaults={"browser": mark})
        return first or (bool(mark) and use.browser == mark)


def sign_in_link(user: User, path: str = "/") -> str:
    token = _signer(user).sign(f"{user.pk}.{secrets.token_urlsafe(6)}")
    url = reverse("accounts:link", args=[token])
    query = "" if path == "/" else "?" + urlencode({"next": path}, safe="/")
    return f"{settings.SITE_URL}{url}{query}"


def read_link(token: str) -> Link | None:
    """Whose link this is, or None if we did not make it."""
    user_id = token.partition(".")[0]
    if not is_id(user_id):
        return None
    try:
        user = User.objects.get(pk=int(user_id), is_active=True)
        _signer(user).unsign(token, max_age=LIFETIME)
    except signing.SignatureExpired:
        return Link(user, expired=True, digest=_digest(token))
    except (User.DoesNotExist, signing.BadSignature):
        return None
    return Link(user, expired=False, digest=_digest(token))


def _digest(secret: str) -> str:
    return sha256(secret.encode()).hexdigest()


def _signer(user: User) -> signing.TimestampSigner:
    # The address is part of the key: correcting it cancels the links sent to the wrong one.
    return signing.TimestampSigner(salt=f"sign-in:{user.email}", sep=".")


def first_admin_link() -> str:
    token = signing.dumps(_FIRST_ADMIN, salt=_FIRST_ADMIN)
    return f"{settings.SITE_URL}{reverse('accounts:first-admin', args=[token])}"


def opens_first_admin(token: str) -> bool:
    try:
        signing.loads(token, salt=_FIRST_ADMIN, max_age=LIFETIME)
    except signing.BadSignature:
        return False
    return not has_admin()


def has_admin() -> bool:
    return User.objects.filter(is_admin=True, is_active=True).exists()
