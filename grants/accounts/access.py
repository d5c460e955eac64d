from collections.abc import Callable
from functools import wraps
from typing import Any

from django.http import HttpRequest, HttpResponse

from grants.accounts.models import User
from grants.accounts.services import require_admin

View = Callable[..., HttpResponse]


class Request(HttpRequest):
    """A request behind LoginRequiredMiddleware, for the type checker."""

    user: User


def for_admins(view: View) -> View:
    @wraps(view)
    def guarded(request: Request, **kwargs: Any) -> HttpResponse:
        require_admin(request.user)
        return view(request, **kwargs)

    return guarded
