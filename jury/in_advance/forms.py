from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from protocols.in_advance.forms import StandingAnswerForm


class ReasonForm(forms.Form):
    reason = forms.CharField(
        label=gettext_lazy("How and when did they answer?"),
        help_text=gettext_lazy("Kept in the log, which the whole jury reads."),
        max_length=2000,
        widget=forms.Textarea({"rows": 3}),
    )


class RecordingForm(ReasonForm, StandingAnswerForm):
    seen = forms.CharField(widget=forms.HiddenInput)

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.fields["cut"].label = _("Which topics do they still want?")
        self.fields["cut"].help_text = _("The others are dropped for good.")
        self.fields["accept"].label = _("They accept an offer on these topics, if one comes")
        self.fields["accept"].help_text = ""
