from functools import partial

from django import forms
from django.contrib import messages
from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from grants.accounts.access import Request
from grants.campaigns.access import for_roles
from grants.campaigns.models import Campaign, Role
from grants.site.forms import confirmation_page, form_page, posted, submitted
from grants.site.http import is_id, page_of
from jury.doubles import services
from jury.doubles.selectors import likely_doubles


@for_roles(Role.CHAIR)
def doubles(request: Request, campaign: Campaign) -> HttpResponse:
    if campaign.launched_at:
        return render(request, "preparation/too_late.html", {"campaign": campaign}, status=409)
    form = forms.Form(posted(request))
    if submitted(form, partial(services.confirm_different, request.user, campaign, _sets(request))):
        messages.success(request, _("They are recorded as different people."))
        return redirect("doubles:list", campaign.pk)
    page = page_of(request, likely_doubles(campaign))
    students = campaign.students.select_related("user").annotate(topics=Count("candidacies"))
    found = students.in_bulk({pk for ids in page for pk in ids})
    cases = [
        {"ids": "-".join(map(str, ids)), "students": [found[pk] for pk in ids if pk in found]}
        for ids in page
    ]
    return form_page(request, form, "doubles/list.html", campaign=campaign, page=page, cases=cases)


def _sets(request: Request) -> list[list[int]]:
    cases = request.POST.get("differ", "").split()
    return [[int(pk) for pk in case.split("-") if is_id(pk)] for case in cases]


@for_roles(Role.CHAIR)
def merge(request: Request, campaign: Campaign, student_id: int, other_id: int) -> HttpResponse:
    kept = get_object_or_404(campaign.students, pk=student_id)
    other = get_object_or_404(campaign.students, pk=other_id)
    return confirmation_page(
        request,
        partial(services.merge, request.user, kept, other),
        template="doubles/merge.html",
        title=_("Merge these two records?"),
        campaign=campaign,
        kept=kept,
        other=other,
        button=_("Merge the records"),
        danger=True,
        success=_("The two records are now one."),
        back=reverse("doubles:list", args=[campaign.pk]),
    )
