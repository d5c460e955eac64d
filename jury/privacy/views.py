from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from grants.accounts.access import Request, for_admins
from grants.accounts.models import User
from grants.campaigns.models import Campaign, Supervisor
from grants.site import http
from grants.site.forms import form_page, posted, submitted
from jury.privacy import archive, erasure, passages, retention, selectors, wiping
from jury.privacy.people import Person
from students.models import Student

SUBJECTS: dict[str, QuerySet[Any]] = {
    "account": User.objects.filter(is_active=True),
    "student": Student.objects.filter(user=None, campaign__anonymised_at=None),
    "supervisor": Supervisor.objects.filter(user=None, campaign__anonymised_at=None),
}


class ConfirmationForm(forms.Form):
    understood = forms.BooleanField(
        label=gettext_lazy("I understand that this cannot be undone"),
        error_messages={"required": gettext_lazy("Tick this box to confirm.")},
    )


def download(request: Request) -> HttpResponse:
    return http.download(archive.archive_of(request.user), "phdgrants-data.zip")


@for_admins
def home(request: Request) -> HttpResponse:
    search = request.GET.get("q", "")
    found = selectors.find_people(request.user, search)
    context = {
        "search": search,
        "found": found,
        "maybe_more": len(found) >= selectors.MOST_FOUND,
        "page": http.page_of(request, retention.schedule(request.user)),
        "now": timezone.now(),
    }
    return render(request, "privacy/home.html", context)


@for_admins
def erase(request: Request, kind: str, person_id: int) -> HttpResponse:
    if kind not in SUBJECTS:
        raise Http404
    subject = get_object_or_404(SUBJECTS[kind], pk=person_id)
    form = ConfirmationForm(posted(request))
    keep, seen = request.POST.getlist("keep"), request.POST.get("seen", "")
    if submitted(
        form, lambda understood: erasure.erase(request.user, subject, keep=keep, seen=seen)
    ):
        messages.success(request, _("The person is erased."))  # a message is stored: no name
        return redirect("privacy:home")
    person = Person.of(subject)
    found = erasure.passages_about(person)
    addresses = person.accounts.values("email")
    context: dict[str, Any] = {
        "passages": found,
        "seen": passages.digest_of(found),
        "keep": keep,
        "contact_of": wiping.with_contact(addresses),
        "name": selectors.name_of(subject) if isinstance(subject, User) else str(subject),
        "account": person.accounts.first(),
        "parts": erasure.parts_of(person),
        "obstacles": erasure.obstacles(request.user, person),
    }
    return form_page(request, form, "privacy/erase.html", **context)


@for_admins
def anonymise(request: Request, campaign_id: int) -> HttpResponse:
    campaign = get_object_or_404(Campaign, pk=campaign_id)
    form = ConfirmationForm(posted(request))
    if campaign.anonymised_at or submitted(
        form, lambda understood: retention.anonymise(request.user, campaign)
    ):
        messages.success(request, _("The campaign is anonymised."))
        return redirect("privacy:home")
    obstacles = retention.obstacles(campaign)
    return form_page(
        request, form, "privacy/anonymise.html", campaign=campaign, obstacles=obstacles
    )
