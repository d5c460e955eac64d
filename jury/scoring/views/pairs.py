"""One student's values, one pair's explanation, and the chair's rulings on them."""

from functools import partial

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from grants.accounts.access import Request
from grants.campaigns.access import JURY, for_roles
from grants.campaigns.models import Campaign, Role
from grants.site.forms import form_page, posted, submitted
from jury.scoring import services
from jury.scoring.explanation import explain, rulings
from jury.scoring.forms import EligibilityForm, OverrideForm
from jury.scoring.grid import cells_of
from jury.scoring.recusal import sight_of
from jury.scoring.values import pairs_of
from students.models import Candidacy, Student
from students.selection.selectors import not_put_out


@for_roles(*JURY)
def student(request: Request, campaign: Campaign, student_id: int) -> HttpResponse:
    found = get_object_or_404(campaign.students, pk=student_id)
    sight = sight_of(request.user, campaign)
    sees = sight.sees(found.pk, None)
    context = {
        "student": found,
        "recused": sight.is_recused(found.pk, None),
        "passages": found.passages.select_related("stage").order_by("stage") if sees else [],
        "cells": cells_of(campaign, sight, found.candidacies.all()),
        "history": rulings(found.pk) if sees else [],
    }
    return render(request, "scoring/student.html", context)


@for_roles(*JURY)
def pair(request: Request, campaign: Campaign, candidacy_id: int) -> HttpResponse:
    found = get_object_or_404(pairs_of(campaign), pk=candidacy_id)
    context = {
        "pair": found,
        "explanation": explain(request.user, found),
        "out": not not_put_out(campaign, pairs_of(campaign).filter(pk=found.pk)).exists(),
    }
    return render(request, "scoring/pair.html", context)


@for_roles(Role.CHAIR)
def override(request: Request, campaign: Campaign, candidacy_id: int) -> HttpResponse:
    found = get_object_or_404(pairs_of(campaign), pk=candidacy_id)
    back = reverse("scoring:pair", args=[campaign.pk, found.pk])
    form = OverrideForm(posted(request), initial={"value": found.value, "seen": found.value})
    if submitted(form, partial(services.override_value, request.user, found)):
        messages.success(request, _("The value is saved."))
        return redirect(back)
    if form.non_field_errors():  # told of someone else's value, they may now replace it
        form.data = {**request.POST.dict(), "seen": found.value}
    return form_page(
        request,
        form,
        title=_("Set the value of %(student)s on “%(topic)s”")
        % {"student": found.student, "topic": found.topic},
        intro=_("Your value takes the place of the jurors’ mean. Their scores are kept."),
        button=_("Save the value"),
        back=back,
    )


@for_roles(Role.CHAIR)
def student_eligibility(request: Request, campaign: Campaign, student_id: int) -> HttpResponse:
    found = get_object_or_404(campaign.students, pk=student_id)
    back = reverse("scoring:student", args=[campaign.pk, found.pk])
    if found.eligible:
        title = _("Rule %(student)s ineligible?")
    else:
        title = _("Make %(student)s eligible again?")
    return _rule(request, found, title % {"student": found}, back)


@for_roles(Role.CHAIR)
def pair_eligibility(request: Request, campaign: Campaign, candidacy_id: int) -> HttpResponse:
    found = get_object_or_404(pairs_of(campaign), pk=candidacy_id)
    back = reverse("scoring:pair", args=[campaign.pk, found.pk])
    if found.eligible:
        title = _("Rule %(student)s ineligible for “%(topic)s”?")
    else:
        title = _("Make %(student)s eligible again for “%(topic)s”?")
    return _rule(request, found, title % {"student": found.student, "topic": found.topic}, back)


def _rule(request: Request, subject: Student | Candidacy, title: str, back: str) -> HttpResponse:
    form = EligibilityForm(posted(request), initial={"eligible": not subject.eligible})
    if submitted(form, partial(services.set_eligibility, request.user, subject)):
        messages.success(request, _("The ruling is saved."))
        return redirect(back)
    return form_page(
        request,
        form,
        title=title,
        intro=_("What is ineligible needs no value and is never offered. Scores are kept."),
        button=_("Rule ineligible") if subject.eligible else _("Make eligible"),
        danger=subject.eligible,
        back=back,
    )
