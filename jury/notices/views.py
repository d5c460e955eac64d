from functools import partial

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from grants.accounts.access import Request
from grants.campaigns.access import for_roles, saves_under_lock
from grants.campaigns.models import Action, Campaign, Role
from grants.site.forms import form_page, posted, submitted
from grants.site.http import page_of
from jury.notices import services
from jury.notices.forms import ReleaseForm, WordingForm
from jury.notices.selectors import INELIGIBLE, by_cause, reasons_for, untold
from students.selection.selectors import released_notices

WORDING = [Action.NOTICE_WORDED, Action.ELIGIBILITY_SET]


@for_roles(Role.CHAIR)
@saves_under_lock
def home(request: Request, campaign: Campaign) -> HttpResponse:
    causes = by_cause(campaign)
    if request.method == "POST" and not causes:  # a second click
        return redirect("notices:home", campaign.pk)
    form = ReleaseForm(posted(request), causes=_labels(campaign, causes), appeal=_appeal(campaign))
    form.basis = causes, campaign.entries.filter(action__in=WORDING).values_list("pk").first()
    if submitted(form, partial(services.release, request.user, campaign)):
        count = sum(len(causes[cause]) for cause in form.cleaned_data["causes"])
        said = ngettext("%(count)s notice is released.", "%(count)s notices are released.", count)
        messages.success(request, said % {"count": count})
        return redirect("notices:home", campaign.pk)
    page = page_of(request, [pk for some in causes.values() for pk in some])
    students = campaign.students.select_related("user").in_bulk(list(page))
    reasons = reasons_for(campaign, students.values())
    return form_page(
        request,
        form,
        "notices/home.html",
        page=page,
        rows=[(students[pk], reasons[pk]) for pk in page],
        told=released_notices(campaign).count(),
    )


@for_roles(Role.CHAIR)
@saves_under_lock
def reword(request: Request, campaign: Campaign, student_id: int) -> HttpResponse:
    student = get_object_or_404(campaign.students, pk=student_id)
    back = reverse("notices:home", args=[campaign.pk])
    if request.method != "POST" and not untold(campaign).filter(pk=student.pk).exists():
        return redirect(back)
    form = WordingForm(
        posted(request), initial={"reason": reasons_for(campaign, [student])[student.pk]}
    )
    if submitted(form, partial(services.reword, request.user, student)):
        messages.success(request, _("The wording is saved."))
        return redirect(back)
    title = _("The notice to %(student)s") % {"student": student}
    return form_page(request, form, title=title, button=_("Save"), back=back)


def _labels(campaign: Campaign, causes: dict[str, list[int]]) -> dict[str, str]:
    names = {INELIGIBLE: _("Ineligible")}
    names |= {str(s.pk): _("Out at “%(stage)s”") % {"stage": s} for s in campaign.stages.all()}
    return {key: f"{name} ({len(causes[key])})" for key, name in names.items() if key in causes}


def _appeal(campaign: Campaign) -> str:
    """As last time, if there was one."""
    releases = campaign.entries.filter(action=Action.NOTICES_RELEASED, note__isnull=False)
    with translation.override(campaign.language):
        plain = _("To contest this decision, write to %(address)s and give your reasons.")
    return releases.values_list("note__text", flat=True).first() or plain % {
        "address": campaign.contact_address
    }
