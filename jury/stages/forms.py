from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from grants.site.editing import Editing
from jury.scoring.forms import DayField, NumberField


class StageForm(Editing, forms.Form):
    name = forms.CharField(
        label=_("Name"),
        max_length=100,
        help_text=_("Such as “Files” or “Interview”. Students may read it."),
    )
    weight = forms.IntegerField(
        label=_("Weight"),
        initial=1,
        help_text=_(
            "How much this stage’s mark counts in the value. 0 for a stage that only sifts."
        ),
    )
    lets_through = forms.IntegerField(
        label=_("Students who go through"),
        required=False,
        help_text=_(
            "The best so many, and anyone tied with the last of them. Empty lets all through."
        ),
    )
    pass_mark = NumberField(
        label=_("Pass mark"),
        help_text=_("A student who is below it on a topic is out on that topic."),
    )
    scores_due = DayField(label=_("Scores are due by"))


class ClosingForm(Editing, forms.Form):
    """Its basis is the list that the chair was shown."""

    def __init__(self, *args: Any, scores_missing: int, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if scores_missing:
            label = ngettext(
                "Close it although %(count)s score is missing",
                "Close it although %(count)s scores are missing",
                scores_missing,
            )
            self.fields["regardless"] = forms.BooleanField(
                label=label % {"count": scores_missing},
                error_messages={"required": _("Wait for the missing scores, or tick this box.")},
            )
