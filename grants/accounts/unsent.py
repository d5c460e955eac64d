"""A form that is sent after its session has ended is kept, and given back to its author alone.

By then nothing says who is sending, and the CSRF cookie may have gone too. So each form carries,
signed, whom it was shown to and on which page. That lets us store a draft, and never act on it.
"""

from contextlib import suppress
from datetime import timedelta

from django.contrib import messages
from django.contrib.auth.views import redirect_to_login
from django.core import signing
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from grants.accounts.models import UnsentForm, User
from grants.site.http import is_id

FIELD = "form-of"
KEPT_FOR = timedelta(days=3)
OPEN_FOR = timedelta(days=60)  # how long a page may have been left open


def mark_of(user: User, page: str) -> str:
    return f"{user.pk}:{signing.dumps(page, salt=_salt(user), compress=True)}"


def rescue(request: HttpRequest) -> HttpResponse | None:
    """Keep a refused form. The way back to it, unless somebody else is signed in here."""
    data = request.POST.copy()
    origin = _origin(data.get(FIELD, ""))
    for name in (FIELD, "csrfmiddlewaretoken", "next"):
        data.pop(name, None)
    if not (origin and (data or request.FILES)) or any("password" in name for name in data):
        return None
    author, page = origin
    kept = {"action": request.path, "data": data.urlencode(), "had_files": bool(request.FILES)}
    forget(author, page=page)
    UnsentForm.objects.create(user=author, page=page, **kept)
    if request.user == author:
        return redirect(page)
    if request.user.is_authenticated:
        return None
    notice = _(
        "Your session had ended, so nothing was saved. What you typed is kept for three days: "
        "sign in, then send it again."
    )
    messages.warning(request, notice)
    return redirect_to_login(page)


def forget(user: User, **which: str) -> None:
    # Asked first, since on SQLite even an idle DELETE would wait for the write lock.
    if (forms := user.unsent_forms.filter(**which)).exists():
        forms.delete()


def _origin(mark: str) -> tuple[User, str] | None:
    user_id, _colon, signed = mark.partition(":")
    if is_id(user_id):
        with suppress(User.DoesNotExist, signing.BadSignature):
            user = User.objects.get(pk=int(user_id), is_active=True)
            return user, signing.loads(signed, salt=_salt(user), max_age=OPEN_FOR)
    return None


def _salt(user: User) -> str:
    return f"form-of:{user.pk}:{user.email}"
