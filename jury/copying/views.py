import re

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _

from grants.accounts.access import Request
from grants.campaigns.access import for_roles
from grants.campaigns.models import Campaign, Role
from grants.site.forms import form_page, posted, submitted
from jury.copying.forms import CopyForm
from jury.copying.services import copy_campaign


@for_roles(Role.CHAIR)
def copy(request: Request, campaign: Campaign) -> HttpResponse:
    if not request.user.may_create_campaigns:
        raise PermissionDenied
    name = re.sub(r"\b20\d\d\b", lambda year: str(int(year[0]) + 1), campaign.name)
    draft, made = Campaign(name=name, time_zone=campaign.time_zone), []
    form = CopyForm(posted(request), instance=draft)
    if submitted(form, lambda **data: made.append(copy_campaign(request.user, campaign, **data))):
        done = _("The set-up is copied. Set the new dates, and check that the texts still hold.")
        messages.success(request, done)
        return redirect("dashboard:home", made[0].pk)
    intro = _(
        "The new campaign gets this one’s settings, criteria, stages, funding rules, documents, "
        "questions and letter. It has no applicant and no other date, and is not public."
    )
    return form_page(
        request,
        form,
        title=_("Start a new campaign from this one"),
        intro=intro,
        button=_("Create the campaign"),
        back=reverse("campaign-settings", args=[campaign.pk]),
    )
