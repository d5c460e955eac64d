from functools import partial
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from grants.accounts.access import Request
from grants.campaigns.access import for_roles, locked
from grants.campaigns.models import Campaign, Role
from grants.site.forms import form_page, posted, submitted
from grants.site.http import page_of
from jury.changes import kinds
from jury.changes.situation import Situation
from protocols import changes
from protocols.labels import guarantee_words
from protocols.selectors import offered
from students.selectors import find_students

MOST_SHOWN = 10


@for_roles(Role.CHAIR)
def menu(request: Request, campaign: Campaign) -> HttpResponse:
    situation = Situation.of(campaign)
    query = request.GET.get("q", "")
    students = campaign.students.select_related("user")
    found = find_students(students, query)
    context = {
        "campaign": campaign,
        "kinds": kinds.on_offer(situation),
        "closed": situation.run.is_closed,
        "query": query,
        "page": page_of(request, found, MOST_SHOWN),
    }
    return render(request, "changes/menu.html", context)


@for_roles(Role.CHAIR)
def student(request: Request, campaign: Campaign, student_id: int) -> HttpResponse:
    situation = Situation.of(campaign, student_id)
    context = {
        "campaign": campaign,
        "now": situation,
        "kinds": kinds.on_offer(situation),
        "pairs": offered(situation.promise) if situation.promise else [],
    }
    return render(request, "changes/student.html", context)


@for_roles(Role.CHAIR)
def change(
    request: Request, campaign: Campaign, kind: str, student_id: int | None = None
) -> HttpResponse:
    """The form; then its consequences; then, on `confirm`, the change itself."""
    situation = Situation.of(campaign, student_id)
    if kind not in (kinds.OF_A_STUDENT if student_id else kinds.OF_THE_RUN):
        raise Http404
    back = reverse("changes:menu", args=[campaign.pk])
    if student_id:
        back = reverse("changes:student", args=[campaign.pk, student_id])
    chosen = kinds.on_offer(situation).get(kind)
    if chosen is None:
        messages.warning(
            request, _("That change is already made, or does not apply as the run stands.")
        )
        return redirect(back)

    form = chosen.form(situation, posted(request))
    service = partial(chosen.service, request.user, situation.student or campaign)
    context: dict[str, Any] = {"campaign": campaign, "kind": chosen, "now": situation, "back": back}

    def rehearse(**fields: Any) -> None:
        context.update(_in_words(campaign, changes.rehearse(campaign, partial(service, **fields))))

    previews = "edit" not in request.POST
    if "confirm" in request.POST:
        with locked(campaign):
            previews = request.POST.get("after") not in (None, _last_change(campaign))
            done = not previews and submitted(form, service)
        if done:
            messages.success(request, _("Done, and logged: %(change)s.") % {"change": chosen.title})
            return redirect("dashboard:home", campaign.pk)
        if previews:
            again = _("Another change was made while this page was open. Check yours again.")
            messages.warning(request, again)
    context["last_change"] = _last_change(campaign)
    if previews and submitted(form, rehearse):
        return form_page(request, form, "changes/consequences.html", **context)
    return form_page(request, form, "changes/form.html", **context)


def _last_change(campaign: Campaign) -> str:
    """Each of the chair's changes has a reason, which offers and answers do not."""
    return str(campaign.entries.filter(note__isnull=False).values_list("pk", flat=True).first())


def _in_words(campaign: Campaign, result: changes.Consequences) -> dict[str, Any]:
    shown = dict(list(result.offers.items())[:MOST_SHOWN])
    students = campaign.students.select_related("user").in_bulk(shown)
    topics = campaign.topics.in_bulk({topic for some in shown.values() for topic in some})
    switched = result.protocol != campaign.run.protocol
    old_guarantee = guarantee_words(campaign.run.protocol, result.before)
    return {
        "result": result,
        "free": result.grants - result.accepted - result.open,
        "guarantee": guarantee_words(result.protocol, result.after),
        "old_guarantee": old_guarantee if result.before != result.after else "",
        "rolls_on": switched and bool(result.crossings),
        "offers": [
            # A late applicant was only added for the rehearsal.
            (students.get(pk) or _("The late applicant"), [topics[topic] for topic in some])
            for pk, some in shown.items()
        ],
        "more_offers": len(result.offers) - len(shown),
        "told": result.told[:MOST_SHOWN],
        "more_told": len(result.told[MOST_SHOWN:]),
    }
