from django import forms
from django.utils.translation import gettext_lazy as _

from grants.site.editing import Editing
from students.models import Opinion


class OpinionForm(Editing, forms.Form):
    verdict = forms.ChoiceField(
        label=_("Your opinion"),
        choices=Opinion.Verdict.choices,
        error_messages={"required": _("Choose one of these opinions.")},
        widget=forms.RadioSelect,
    )
    comment = forms.CharField(
        label=_("Comment for the jury"),
        max_length=5000,
        required=False,
        widget=forms.Textarea({"rows": 6}),
    )
