from functools import partial

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from grants.accounts.access import Request
from grants.campaigns.access import for_roles, saves_under_lock
from grants.campaigns.models import Campaign, Role
from grants.site.forms import form_page, posted, submitted
from grants.site.http import download
from jury.letters import services, wording
from jury.letters.doubts import doubts_of
from jury.letters.forms import LetterForm, NameForm
from jury.letters.models import Letter
from jury.letters.setting import specimen


@for_roles(Role.CHAIR)
@saves_under_lock
def edit(request: Request, campaign: Campaign) -> HttpResponse:
    form = LetterForm(posted(request), request.FILES or None, instance=Letter.of(campaign))
    letter, language = form.instance, request.POST.get("preview")
    if language in letter.wordings:
        if submitted(form, lambda **_data: services.check(letter, form.terms)):
            with translation.override(language):
                return download(specimen(letter, form.terms), "specimen.pdf")
    elif submitted(form, lambda **_data: services.save_letter(request.user, letter, form.terms)):
        messages.success(request, _("The award letter is saved."))
        return redirect("letters:edit", campaign.pk)
    context = {"placeholders": wording.listed(), "doubts": doubts_of(Letter.of(campaign))}
    return form_page(request, form, "letters/edit.html", campaign=campaign, **context)


@require_POST
@for_roles(Role.CHAIR)
def release(request: Request, campaign: Campaign) -> HttpResponse:
    services.tolerate(request.user, campaign, set(request.POST.get("characters", "")))
    messages.success(request, _("These characters no longer hold a letter back."))
    return redirect("results:home", campaign.pk)


@for_roles(Role.CHAIR)
def name(request: Request, campaign: Campaign, student_id: int) -> HttpResponse:
    student = get_object_or_404(campaign.students, pk=student_id)
    form = NameForm(posted(request), initial={"name": student.name})
    back = reverse("results:home", args=[campaign.pk])
    if submitted(form, partial(services.correct_name, request.user, student)):
        messages.success(request, _("The name is corrected."))
        return redirect(back)
    return form_page(
        request,
        form,
        title=_("Correct a student’s name"),
        intro=_("The award letter and the minutes will have this spelling. The log keeps both."),
        button=_("Correct the name"),
        back=back,
    )
