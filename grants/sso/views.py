import logging
from functools import partial

from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_GET, require_POST

from grants.accounts.access import Request, for_admins
from grants.accounts.models import User
from grants.site.forms import confirmation_page
from grants.site.http import next_path, page_of
from grants.sso import saml, services
from grants.sso.models import Identity
from grants.sso.ways import SAML, Way

logger = logging.getLogger(__name__)

NEXT, JOINING = "sso_next", "sso_joining"
# For the log, which is in English and names nobody.
CAUSES = {
    "denied": "the person cancelled, or the provider turned them away",
    "stale": "this browser has no sign-in under way, or the answer was already used",
    "unverified": "no address was given and vouched for; see the claims or attributes released",
    "unknown": "no account has the address that the provider gave",
    "not-staff": "the account is not that of a jury member, a supervisor or an organiser",
    "other-subject": "the account is joined to another subject; an admin can undo that",
    "taken": "the subject, or its address, belongs to another account",
}


# Reached by a link: after a form, the policy's form-action would block the redirect.
@login_not_required
@require_GET
def start(request: HttpRequest, way: Way) -> HttpResponse:
    _require(way)
    request.session[NEXT], request.session[JOINING] = next_path(request), request.user.pk
    try:
        # Afresh, or a shared computer would join whoever last signed in at the provider.
        response: HttpResponse = way.talk.redirect_to_provider(
            request, afresh=request.user.is_authenticated
        )
    except ValidationError as error:
        return _refused(request, way, error)
    return response


@login_not_required
@require_GET
def callback(request: HttpRequest, way: Way) -> HttpResponse:
    _require(way)
    path = request.session.get(NEXT, "/")
    try:
        person = way.talk.returning_person(request)
        if isinstance(request.user, User) and request.session.get(JOINING) == request.user.pk:
            services.join(request.user, person)
            messages.success(request, _("You can now sign in with your university account."))
        else:
            login(request, services.account_of(person))
    except ValidationError as error:
        return _refused(request, way, error)
    return redirect(path)


@login_not_required
@csrf_exempt
@require_POST
def saml_consumer(request: HttpRequest) -> HttpResponse:
    _require(SAML)
    key = saml.put_aside(request.POST.get("SAMLResponse", ""))
    return redirect(f"{reverse('sso:saml-callback')}?key={key}")


@login_not_required
@require_GET
def saml_metadata(request: HttpRequest) -> HttpResponse:
    _require(SAML)
    return HttpResponse(saml.metadata(), "application/samlmetadata+xml")


@for_admins
def joined(request: Request) -> HttpResponse:
    identities = Identity.objects.select_related("user").order_by("user__email", "pk")
    return render(request, "sso/joined.html", {"page": page_of(request, identities, 200)})


@for_admins
def undo(request: Request, identity_id: int) -> HttpResponse:
    identity = get_object_or_404(Identity, pk=identity_id)
    return confirmation_page(
        request,
        partial(services.undo_join, request.user, identity),
        title=_("Undo the join of %(address)s?") % {"address": identity.user.email},
        intro=_(
            "Do this when the provider knows them under a new subject. Whoever next signs in "
            "there with this address is joined to the account, so check that it is still theirs."
        ),
        button=_("Undo the join"),
        success=_("The join is undone."),
        back=reverse("sso:joined"),
    )


def _require(way: Way) -> None:
    if not way.is_set_up:
        raise Http404


def _refused(request: HttpRequest, way: Way, error: ValidationError) -> HttpResponse:
    cause = repr(error.__cause__)[:1000] if error.__cause__ else CAUSES.get(error.code or "")
    logger.warning("Sign-on by %s was refused (%s): %s", way.name, error.code, cause)
    context = {"reason": error.messages[0], "next": request.session.get(NEXT, "/"), "way": way}
    status = 503 if error.code == "unreachable" else 403
    return render(request, "sso/refused.html", context, status=status)
