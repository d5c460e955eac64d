from django import forms
from django.utils.translation import gettext_lazy as _

from grants.site.forms import DayInput
from jury.dashboard.models import Forecast


class LaunchForm(forms.Form):
    protocol = forms.CharField(widget=forms.HiddenInput)
    seen = forms.IntegerField(widget=forms.HiddenInput, required=False)
    regardless = forms.BooleanField(required=False)


class ApprovalForm(forms.Form):
    # One field, since a batch may hold more offers than a request may hold fields.
    offers = forms.RegexField(r"^[0-9]{1,18}(,[0-9]{1,18})*$")

    def clean_offers(self) -> set[int]:
        return set(map(int, self.cleaned_data["offers"].split(",")))


class ForecastForm(forms.ModelForm[Forecast]):
    class Meta:
        model = Forecast
        fields = ["leave", "raise_bar", "in_advance", "wave_days", "end_by"]
        widgets = {"end_by": DayInput}
        labels = {"raise_bar": _("Chance that a student wants fewer topics, in %")}
        help_texts = {
            "leave": _("They have gone elsewhere, and refuse every offer."),
            "raise_bar": _("They stay, but no longer want their last-ranked topics."),
            "in_advance": _("No wave waits for them."),
            "wave_days": _("From a round of offers to its last answer."),
            "end_by": _("You will see each protocol’s chance of ending by then."),
        }

    def clean_in_advance(self) -> int:
        return self.cleaned_data["in_advance"] or 0
