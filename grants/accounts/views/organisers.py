from functools import partial

from django.contrib import messages
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _

from grants.accounts import services
from grants.accounts.access import Request, for_admins
from grants.accounts.forms import OrganiserForm
from grants.accounts.models import User
from grants.site.forms import confirmation_page, form_page, posted, submitted

ORGANISERS = User.objects.filter(Q(is_admin=True) | Q(creates_campaigns=True), is_active=True)


@for_admins
def organisers(request: Request) -> HttpResponse:
    form = OrganiserForm(posted(request))
    if submitted(form, partial(services.invite_organiser, request.user)):
        messages.success(request, _("Invited."))
        return redirect("accounts:organisers")
    return form_page(request, form, "accounts/organisers.html", people=ORGANISERS.order_by("email"))


@for_admins
def dismiss(request: Request, user_id: int) -> HttpResponse:
    person = get_object_or_404(ORGANISERS, pk=user_id)
    return confirmation_page(
        request,
        partial(services.dismiss_organiser, request.user, person),
        title=_("Remove %(name)s from the organisers?") % {"name": person},
        intro=_("They keep their roles in existing campaigns."),
        button=_("Remove"),
        danger=True,
        back=reverse("accounts:organisers"),
    )
