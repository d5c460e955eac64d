from django import forms
from django.utils.translation import gettext_lazy as _

from jury.publications.models import Publication


class PublicationForm(forms.Form):
    by = forms.ChoiceField(
        label=_("How are students shown?"),
        help_text=_("Each student has their number on their own page, and in every mail."),
        choices=Publication.By,
        widget=forms.RadioSelect,
    )
    longest = forms.IntegerField(
        label=_("How many students to show on a reserve list"),
        help_text=_("Leave it empty to show them all."),
        required=False,
        min_value=1,
        max_value=100_000,
    )
    note = forms.CharField(
        label=_("Note above the lists"),
        help_text=_("For example, the date of the jury’s meeting, and how to contest the lists."),
        required=False,
        max_length=2000,
        widget=forms.Textarea({"rows": 3}),
    )

    def clean_note(self) -> str:
        return "\n".join(self.cleaned_data["note"].splitlines())
