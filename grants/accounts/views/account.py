from django.conf import settings
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views import i18n
from django.views.decorators.http import require_POST

from grants.accounts.access import Request
from grants.accounts.forms import AccountForm, NewPasswordForm
from grants.accounts.models import User
from grants.site.forms import form_page, posted


def account(request: Request) -> HttpResponse:
    form = AccountForm(posted(request), instance=request.user)
    if form.is_valid():
        form.save()
        messages.success(request, _("Saved."))
        return redirect("accounts:account")
    return form_page(request, form, "accounts/account.html")


def set_password(request: Request) -> HttpResponse:
    if not request.user.is_staff:
        raise PermissionDenied
    form = NewPasswordForm(posted(request))
    if form.is_valid():
        request.user.set_password(form.cleaned_data["password"])
        request.user.save(update_fields=["password"])
        update_session_auth_hash(request, request.user)
        messages.success(request, _("Your password is set."))
        return redirect("accounts:account")
    back = reverse("accounts:account")
    return form_page(request, form, title=_("Set a password"), button=_("Save"), back=back)


@login_not_required
@require_POST
def set_language(request: HttpRequest) -> HttpResponse:
    language = request.POST.get("language")
    if language in dict(settings.LANGUAGES):
        User.objects.filter(pk=request.user.pk or 0).update(language=language)
    return i18n.set_language(request)
