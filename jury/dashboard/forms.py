from django import forms


class LaunchForm(forms.Form):
    protocol = forms.CharField(widget=forms.HiddenInput)
    seen = forms.IntegerField(widget=forms.HiddenInput, required=False)


class ApprovalForm(forms.Form):
    # One field, since a batch may hold more offers than a request may hold fields.
    offers = forms.RegexField(r"^[0-9]{1,18}(,[0-9]{1,18})*$")

    def clean_offers(self) -> set[int]:
        return set(map(int, self.cleaned_data["offers"].split(",")))
