"""Making, finding, counting and revoking tokens."""

import hashlib
import secrets
from datetime import datetime

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Case, F, Q, When
from django.utils.translation import gettext as _

from grants.accounts.models import User
from jury.api.models import Token

PREFIX = "phdg_"  # so that a secret pasted in the wrong place can be recognised
MOST_TOKENS = 10


@transaction.atomic
def create_token(actor: User, *, name: str) -> str:
    """Returns the secret, which cannot be read again."""
    # Two submissions at once must see each other's token.
    tokens = User.objects.select_for_update(no_key=True).get(pk=actor.pk).tokens
    if tokens.filter(name=name).exists():
        message = _("You already have a token of this name. If its secret is lost, revoke it.")
        raise ValidationError({"name": ValidationError(message, code="taken")})
    if tokens.count() >= MOST_TOKENS:
        message = _("You can have at most %(most)s tokens. Revoke one first.")
        raise ValidationError(message, code="too-many-tokens", params={"most": MOST_TOKENS})
    secret = PREFIX + secrets.token_urlsafe(32)
    token = Token(user=actor, name=name, digest=_digest(secret))
    token.clean_fields()
    token.save()
    return secret


def revoke_token(actor: User, token: Token) -> None:
    actor.tokens.filter(pk=token.pk).delete()


def token_for(secret: str) -> Token | None:
    working = Token.objects.filter(user__is_active=True).select_related("user")
    return working.filter(digest=_digest(secret)).first()


def count_call(token: Token, now: datetime) -> bool:
    """Whether the call is within the limit. One statement, so that it holds across processes."""
    this_minute = Q(last_used_at__gte=now.replace(second=0, microsecond=0))
    spent = this_minute & Q(calls__gte=settings.API_CALLS_A_MINUTE)
    calls = Case(When(this_minute, then=F("calls") + 1), default=1)
    return bool(Token.objects.filter(~spent, pk=token.pk).update(calls=calls, last_used_at=now))


def _digest(secret: str) -> str:
    # 256 random bits need no salt or slow hash. With no key, tokens outlive a restore elsewhere.
    return hashlib.sha256(secret.encode()).hexdigest()
