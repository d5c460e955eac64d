from django import forms
from django.utils.translation import gettext_lazy as _

from grants.campaigns.forms import CampaignForm


class CopyForm(CampaignForm):
    jury = forms.BooleanField(
        label=_("Keep the jury and its panels"),
        help_text=_("They can open the new campaign at once, but get no mail."),
        initial=True,
        required=False,
    )
    topics = forms.BooleanField(
        label=_("Keep the approved topics and the supervisors"), initial=True, required=False
    )

    class Meta(CampaignForm.Meta):
        fields = ["name", "offers_end"]
