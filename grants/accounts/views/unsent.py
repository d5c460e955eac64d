from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from grants.accounts import unsent
from grants.accounts.access import Request
from grants.site.http import next_path


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    """The CSRF check failed, as it does when the cookies have gone or have been renewed."""
    is_private = request.resolver_match and getattr(
        request.resolver_match.func, "login_required", True
    )
    rescued = unsent.rescue(request) if is_private else None
    return rescued or render(request, "stale_form.html", status=403)


@require_POST
def discard(request: Request) -> HttpResponse:
    unsent.forget(request.user, page=request.POST.get("next", "").replace("\0", ""))
    return redirect(next_path(request))
