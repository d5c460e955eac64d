from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from grants.campaigns.models import Topic
from grants.site.editing import Editing
from students.rankings import Ranks, without_gaps


class NameForm(Editing, forms.Form):
    name = forms.CharField(
        label=_("Your full name"),
        help_text=_("As it should appear on an award letter."),
        max_length=200,
        error_messages={"required": _("Give your name.")},
        widget=forms.TextInput({"autocomplete": "name"}),
    )


class RankingForm(Editing, forms.Form):
    """A number for each topic. It cleans to `ranks`."""

    def __init__(self, data: Any, topics: Sequence[Topic], ranks: Ranks) -> None:
        only = 1 if len(topics) == 1 else None
        super().__init__(data, initial={f"rank-{t.pk}": only or ranks.get(t.pk) for t in topics})
        self.topics, self.stored, self.basis = topics, ranks, sorted(ranks)
        for topic in topics:
            self.fields[f"rank-{topic.pk}"] = forms.IntegerField(
                label=topic.title,
                min_value=1,
                error_messages={
                    "required": _("Give this topic a rank."),
                    "invalid": _("Write a whole number, such as 1 or 2."),
                    "min_value": _("Ranks start at 1."),
                },
            )

    def replaces_basis(self) -> bool:
        return self.stored.keys() != {topic.pk for topic in self.topics}

    def would_change(self, field: forms.BoundField) -> bool:
        """Ranks are stored without gaps, so a second click may send other numbers."""
        ranks = self.cleaned_data["ranks"]
        same = None not in ranks.values() and without_gaps(ranks) == self.stored
        return not same and super().would_change(field)

    def clean(self) -> dict[str, Any]:
        sent = {name for name in self.data if name.startswith("rank-")}
        if sent and sent != self.fields.keys():
            message = _("The topics have changed since this page was opened. Check them and go on.")
            self.add_error(None, message)
        ranks = {topic.pk: self.cleaned_data.get(f"rank-{topic.pk}") for topic in self.topics}
        return {"ranks": ranks}
