from django import forms
from django.conf import settings
from django.utils.translation import gettext_lazy as _


class RefereeForm(forms.Form):
    name = forms.CharField(label=_("Referee’s name"), max_length=200)
    email = forms.EmailField(
        label=_("Referee’s e-mail address"),
        help_text=_("Their professional address, if they have one: the jury sees it."),
        max_length=254,
        widget=forms.EmailInput({"autocomplete": "off"}),
    )
    language = forms.ChoiceField(
        label=_("Write to them in"), choices=settings.LANGUAGES, widget=forms.RadioSelect
    )
