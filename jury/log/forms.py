from datetime import date

from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator
from django.utils.translation import gettext_lazy as _

from grants.campaigns.models import Action
from grants.site.forms import DayInput


def _day(label: object) -> forms.DateField:
    return forms.DateField(
        label=label,  # type: ignore[arg-type]
        required=False,
        widget=DayInput,
        validators=[MinValueValidator(date(2000, 1, 1)), MaxValueValidator(date(2999, 1, 1))],
    )


def _actions() -> list[tuple[str, str]]:
    by_label = sorted(((code, str(label)) for code, label in Action.choices), key=lambda a: a[1])
    return [("", str(_("Everything"))), *by_label]


class FilterForm(forms.Form):
    about = forms.CharField(label=_("Student, topic or juror"), required=False, max_length=200)
    action = forms.ChoiceField(label=_("What"), required=False, choices=_actions)
    since = _day(_("From"))
    until = _day(_("To"))
