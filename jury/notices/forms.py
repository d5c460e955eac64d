from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from grants.site.editing import Editing


class ReleaseForm(Editing, forms.Form):
    """Its basis is who would be told, and what."""

    causes = forms.MultipleChoiceField(
        label=_("Whom to tell"),
        widget=forms.CheckboxSelectMultiple,
        error_messages={"required": _("Choose whom to tell.")},
    )
    appeal = forms.CharField(
        label=_("How to contest the decision"),
        help_text=_(
            "Each student reads this below their reason. Add your institution’s time limit and "
            "legal remedies."
        ),
        max_length=2000,
        widget=forms.Textarea({"rows": 5}),
    )

    def __init__(self, *args: Any, causes: dict[str, str], appeal: str, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["causes"].choices = list(causes.items())  # type: ignore[attr-defined]
        self.fields["causes"].initial, self.fields["appeal"].initial = list(causes), appeal


class WordingForm(Editing, forms.Form):
    reason = forms.CharField(
        label=_("What the student will read"), max_length=10_000, widget=forms.Textarea({"rows": 8})
    )
