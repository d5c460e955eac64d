from email.utils import parseaddr
from functools import partial

from django import forms
from django.conf import settings
from django.contrib import messages
from django.db import connection
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from grants.accounts.access import Request, for_admins
from grants.accounts.forms import AddressForm
from grants.mail.models import Mail, server_trouble
from grants.operations import mailing, selectors, services
from grants.operations.models import Outage, is_late, last_sweep
from grants.site import environment
from grants.site.forms import form_page, posted, submitted
from grants.site.http import page_of


def mail_context(request: HttpRequest) -> dict[str, object]:
    """Mail cannot tell that mail has stopped, so pages do. Only one that asks runs the query."""
    return {"mail_trouble": server_trouble}


@for_admins
def status(request: Request) -> HttpResponse:
    swept_at, server = last_sweep(), server_trouble()
    context = {
        "swept_at": swept_at,
        "stalled": is_late(swept_at),
        "outages": Outage.objects.reverse()[:5],
        "waiting": selectors.waiting_work(),
        "failing": Mail.objects.failing().count(),
        "unsent": selectors.unsent_mail().count(),
        "site_url": settings.SITE_URL,
        "database": connection.display_name,
        "workers": bool(settings.REDIS_URL),
        "mail_server": settings.EMAIL_HOST,
        "server": server,
        "remedy": server and mailing.REMEDIES[server.Trouble(server.trouble)],
        "sender": settings.DEFAULT_FROM_EMAIL,
        "bounces": settings.BOUNCE_ADDRESS or parseaddr(settings.DEFAULT_FROM_EMAIL)[1],
        "rate": settings.MAILS_A_MINUTE,
        "warnings": environment.WARNINGS,
    }
    return render(request, "operations/status.html", context)


@for_admins
def test_mail(request: Request) -> HttpResponse:
    form = AddressForm(posted(request), initial={"email": request.user.email})
    if submitted(form, partial(mailing.send_test_mail, request.user)):
        done = _("The test mail was handed to the mail server. Check that it arrives at %(email)s.")
        messages.success(request, done % form.cleaned_data)
        return redirect("operations:status")
    return form_page(
        request,
        form,
        title=_("Send a test mail"),
        intro=_(
            "Try an address outside your institution too, as many students have one. Then try "
            "one that does not exist, to see that someone gets the bounce."
        ),
        button=_("Send the test mail"),
        back=reverse("operations:status"),
    )


@for_admins
def outbox(request: Request) -> HttpResponse:
    search = request.GET.get("q", "")
    context = {
        "search": search,
        "page": page_of(request, selectors.unsent_mail(search)),
        "failing": Mail.objects.failing().count(),
    }
    return render(request, "operations/outbox.html", context)


@for_admins
@require_POST
def retry(request: Request) -> HttpResponse:
    services.retry_mail(request.user)
    messages.success(request, _("Trying again. A mail that is refused again stays in this list."))
    return redirect("operations:outbox")


@for_admins
def mail(request: Request, mail_id: int) -> HttpResponse:
    mail = get_object_or_404(Mail, pk=mail_id)
    if mail.status in (Mail.Status.SENT, Mail.Status.DROPPED):
        messages.info(request, _("That mail has already left the outbox."))
        return redirect("operations:outbox")
    form = forms.Form(posted(request))
    if submitted(form, partial(services.pass_on, request.user, mail)):
        messages.success(request, _("The mail is marked as passed on."))
        return redirect("operations:outbox")
    # The link signs its holder in as the recipient: shown only if it has no other way to them.
    text = mail.body if settings.SENDS_MAIL else mail.text()
    context = {"mail": mail, "text": text, "may_pass_on": services.may_pass_on(mail)}
    return form_page(request, form, "operations/mail.html", **context)
