from django.conf import settings
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_GET

from grants.site.http import next_path
from grants.sso import provider, services

NEXT = "sso_next"


# Reached by a link: after a form, the policy's form-action would block the redirect.
@login_not_required
@require_GET
def start(request: HttpRequest) -> HttpResponse:
    if not settings.OIDC_ISSUER:
        raise Http404
    request.session[NEXT] = next_path(request)
    try:
        return provider.redirect_to_provider(request)
    except ValidationError as error:
        return _refused(request, error)


@login_not_required
@require_GET
def callback(request: HttpRequest) -> HttpResponse:
    if not settings.OIDC_ISSUER:
        raise Http404
    try:
        user = services.account_of(provider.returning_person(request))
    except ValidationError as error:
        return _refused(request, error)
    path = request.session.pop(NEXT, "/")
    login(request, user)
    return redirect(path)


def _refused(request: HttpRequest, error: ValidationError) -> HttpResponse:
    context = {"reason": error.messages[0], "next": request.session.get(NEXT, "/")}
    status = 503 if error.code == "unreachable" else 403
    return render(request, "sso/refused.html", context, status=status)
