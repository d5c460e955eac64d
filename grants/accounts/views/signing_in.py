from functools import partial

from django import forms
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from grants.accounts import links, services
from grants.accounts.forms import AddressForm, FirstAdminForm, PasswordForm
from grants.accounts.middleware import OPENED_LINK
from grants.site.forms import form_page, posted, submitted
from grants.site.http import client_address, next_path


@login_not_required
def sign_in(request: HttpRequest) -> HttpResponse:
    form = AddressForm(posted(request))
    path = next_path(request)
    if submitted(form, partial(services.request_link, client=client_address(request), path=path)):
        return redirect("accounts:link-sent")
    return form_page(request, form, "accounts/sign_in.html", next=path)


@login_not_required
def link_sent(request: HttpRequest) -> HttpResponse:
    return render(request, "accounts/link_sent.html")


@login_not_required
def with_password(request: HttpRequest) -> HttpResponse:
    def enter(email: str, password: str) -> None:
        login(request, services.check_password(email, password, client=client_address(request)))

    form = PasswordForm(posted(request))
    if submitted(form, enter):
        return redirect(next_path(request))
    return form_page(request, form, "accounts/password.html", next=next_path(request))


@login_not_required
def with_link(request: HttpRequest, token: str) -> HttpResponse:
    link, path = links.read_link(token), next_path(request)
    if link and link.user == request.user:
        if not link.expired:
            request.session[OPENED_LINK] = token
        return redirect(path)
    browser = request.META.get("CSRF_COOKIE", "")
    if link and not link.expired and request.method == "POST" and link.spend(browser):
        login(request, link.user)
        return redirect(path)
    form = forms.Form(posted(request))
    renew = partial(services.request_link, client=client_address(request), path=path)
    if link and submitted(form, partial(renew, link.user.email)):
        return redirect("accounts:link-sent")
    spent = link and link.is_spent(browser)
    context = {"link": link, "spent": spent, "next": path, "form": form}
    return render(request, "accounts/link.html", context, status=200 if link else 404)


@login_not_required
def first_admin(request: HttpRequest, token: str) -> HttpResponse:
    if not links.opens_first_admin(token):
        raise Http404
    form = FirstAdminForm(posted(request))
    if form.is_valid():
        login(request, services.create_first_admin(**form.cleaned_data))
        return redirect("home")
    return form_page(
        request,
        form,
        title=_("Create the admin account"),
        intro=_("The admin runs this site, and says who may create campaigns."),
        button=_("Create the account"),
    )
