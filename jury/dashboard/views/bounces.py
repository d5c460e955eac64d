from functools import partial

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _

from grants.accounts.access import Request
from grants.campaigns.access import for_roles
from grants.campaigns.models import Campaign, Role
from grants.site.forms import form_page, posted, submitted
from protocols.models import Offer
from protocols.timekeeping.bounces import record_bounce


class BounceForm(forms.Form):
    # An old tab must not mark the mail that has since gone to a corrected address.
    mail_id = forms.IntegerField(
        widget=forms.HiddenInput, required=False, min_value=1, max_value=2**62
    )


@for_roles(Role.CHAIR)
def bounced(request: Request, campaign: Campaign, offer_id: int) -> HttpResponse:
    offers = Offer.objects.select_related("run__campaign", "student__user")
    offer = get_object_or_404(offers, run__campaign=campaign, pk=offer_id)
    back = reverse("dashboard:offer", args=[campaign.pk, offer.pk])
    form = BounceForm(posted(request), initial={"mail_id": offer.mail_id})
    if submitted(form, partial(record_bounce, request.user, offer)):
        messages.success(request, _("The bounce is recorded. Now check the address."))
        return redirect(back)
    return form_page(
        request,
        form,
        title=_("Did the offer to %(name)s bounce?") % {"name": offer.student},
        intro=_(
            "Record it if a mail server has written that it could not deliver to %(address)s. "
            "The offer stands, and its time to answer stops running until you correct the "
            "address or try the mail again."
        )
        % {"address": offer.student.email},
        button=_("Record the bounce"),
        back=back,
    )
