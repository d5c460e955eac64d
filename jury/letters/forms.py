from typing import Any

from django import forms
from django.utils import translation
from django.utils.translation import gettext_lazy as _

from grants.site.editing import Editing
from grants.site.forms import DayInput
from jury.letters import logos, wording
from jury.letters.models import FundTerms, Letter

LETTERHEAD = ["address", "new_logo", "drop_logo", "prefix"]
GRANT = ["amount", "currency", "period", "months", "starts_on"]
WORDING = ["wording_en", "wording_fr"]
SIGNATURE = ["signatory", "signatory_title"]
OF_A_FUND = {"amount": _("%(fund)s: amount"), "months": _("%(fund)s: duration, in months")}


class LetterForm(Editing, forms.ModelForm[Letter]):
    """Once valid, `instance` and `terms` hold what was sent, unsaved."""

    new_logo = forms.FileField(
        label=_("Logo"),
        required=False,
        help_text=_("A PNG or JPEG image of at most 2 MB."),
        widget=forms.FileInput({"accept": "image/png,image/jpeg"}),
    )
    drop_logo = forms.BooleanField(label=_("Remove the present logo"), required=False)

    class Meta:
        model = Letter
        fields = ["address", "prefix", *GRANT, *WORDING, *SIGNATURE]
        widgets = {
            "address": forms.Textarea({"rows": 3}),
            "wording_en": forms.Textarea({"rows": 7, "lang": "en"}),
            "wording_fr": forms.Textarea({"rows": 7, "lang": "fr"}),
            "starts_on": DayInput,
        }
        help_texts = {
            "prefix": _("With DS-27, a letter’s reference is DS-27/0042, say."),
            "currency": _("Such as: EUR, or EUR gross."),
            "signatory": _("If empty, the chair."),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.instance.logo:
            del self.fields["drop_logo"]
        self.terms = FundTerms.of(self.instance.campaign)
        for row in self.terms:
            for name, field in forms.fields_for_model(FundTerms, list(OF_A_FUND)).items():
                field.label = OF_A_FUND[name] % {"fund": row.fund}
                self.fields[f"{name}_{row.pk}"] = field
                self.initial[f"{name}_{row.pk}"] = getattr(row, name)
        for code, own in self.instance.wordings.items():
            self.initial[f"wording_{code}"] = own or _standard(code)

    def clean_new_logo(self) -> bytes | None:
        file = self.cleaned_data["new_logo"]
        return logos.read_logo(file) if file else None

    def clean(self) -> dict[str, Any]:
        data, letter = super().clean() or {}, self.instance
        if data.get("new_logo") or data.get("drop_logo"):
            letter.logo = data.get("new_logo")
        for row in self.terms:
            row.amount, row.months = (data.get(f"{name}_{row.pk}") for name in OF_A_FUND)
        for code in letter.wordings:
            typed = data.get(f"wording_{code}", "").replace("\r\n", "\n")
            data[f"wording_{code}"] = "" if typed == _standard(code) else typed
        return data

    def sections(self) -> dict[str, list[forms.BoundField]]:
        names = {
            "letterhead": LETTERHEAD,
            "grant": GRANT,
            "funds": [f"{name}_{row.pk}" for row in self.terms for name in OF_A_FUND],
            "wording": WORDING,
            "signature": SIGNATURE,
        }
        return {key: [self[n] for n in own if n in self.fields] for key, own in names.items()}


class NameForm(forms.Form):
    name = forms.CharField(label=_("Name"), max_length=200)


def _standard(language: str) -> str:
    with translation.override(language):
        return wording.standard()
