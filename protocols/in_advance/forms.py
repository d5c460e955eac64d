from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from protocols.announced import sift
from students.models import Candidacy, Student


class StandingAnswerForm(forms.Form):
    cut = forms.TypedChoiceField(
        label=gettext_lazy("Which topics do you still want?"),
        coerce=int,
        widget=forms.RadioSelect,
        error_messages={
            "required": gettext_lazy("Choose one of the answers."),
            "invalid_choice": gettext_lazy("The topics have changed. Choose again."),
        },
    )
    accept = forms.BooleanField(
        label=gettext_lazy("I accept an offer on these topics, if one comes"),
        help_text=gettext_lazy("If you do not tick this, you are asked when the offer comes."),
        required=False,
    )

    def __init__(self, student: Student, wanted: list[Candidacy], *args: Any) -> None:
        """Tied topics stay or go together, so there is one choice for each rank."""
        super().__init__(*args)
        possible = sift(student, wanted).possible
        choices = [(wanted[-1].rank, _("All the topics above"))]
        for cut in sorted({pair.rank for pair in possible}, reverse=True):
            if cut < wanted[-1].rank:
                kept = (pair.topic for pair in possible if pair.rank <= cut)
                titles = ", ".join(_("“%(title)s”") % {"title": topic} for topic in kept)
                choices.append((cut, _("Only %(topics)s") % {"topics": titles}))
        self.fields["cut"].choices = choices  # type: ignore[attr-defined]
        if len(choices) == 1:
            self.initial["cut"] = wanted[-1].rank
