from datetime import timedelta
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from grants.campaigns.models import Campaign
from grants.site.editing import Editing
from grants.site.forms import DayInput
from jury.interviews.sittings import LONGEST_PAUSE, SHORTEST, Sittings, check_days
from students.interviews.diary import LONGEST
from students.selection.models import Panel


def time_input() -> forms.TimeInput:
    return forms.TimeInput({"type": "time"}, "%H:%M")


class PlaceForm(forms.Form):
    room = forms.CharField(
        label=_("Room"),
        max_length=200,
        required=False,
        help_text=_("With the building and the address, for someone who has never been there."),
    )
    link = forms.CharField(
        label=_("Link to the video call"),
        max_length=1000,
        required=False,
        widget=forms.URLInput,
        help_text=_("A student sees it only once they have booked."),
    )


class RelocationForm(Editing, PlaceForm):
    pass


class SlotsForm(PlaceForm):
    panel: "forms.ModelChoiceField[Panel]" = forms.ModelChoiceField(
        None, label=_("Who interviews"), empty_label=_("The whole jury"), required=False
    )
    first_day = forms.DateField(label=_("Day"), widget=DayInput)
    last_day = forms.DateField(
        label=_("Repeat each day until"),
        widget=DayInput,
        required=False,
        help_text=_("Saturdays and Sundays in between are left out."),
    )
    opens = forms.TimeField(label=_("The first interview starts at"), widget=time_input())
    closes = forms.TimeField(
        label=_("The last one ends by"),
        widget=time_input(),
        help_text=_(
            "To leave time for lunch, offer the morning and the afternoon one after the other."
        ),
    )
    minutes = forms.IntegerField(
        label=_("Minutes for each interview"),
        min_value=SHORTEST,
        max_value=LONGEST // timedelta(minutes=1),
        initial=30,
    )
    pause = forms.IntegerField(
        label=_("Minutes between two interviews"), min_value=0, max_value=LONGEST_PAUSE, initial=10
    )
    field_order = ["panel", "first_day", "last_day", "opens", "closes", "minutes", "pause"]

    def __init__(self, data: QueryDict | None, campaign: Campaign, initial: dict[str, Any]) -> None:
        super().__init__(data, initial=initial)
        panel = self.fields["panel"]
        assert isinstance(panel, forms.ModelChoiceField)
        panel.queryset = campaign.panels.all()
        if not campaign.panels.exists():
            panel.widget = forms.HiddenInput()

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        check_days(data.get("first_day"), data.get("last_day"), timezone.localdate())
        if self.errors:
            return data
        first, last = data["first_day"], data["last_day"] or data["first_day"]
        times = (data[name] for name in ("opens", "closes", "minutes", "pause"))
        place = {name: data[name] for name in ("panel", "room", "link")}
        return {"sittings": Sittings(first, last, *times), **place}


class ReasonForm(forms.Form):
    reason = forms.CharField(
        label=_("Reason"),
        max_length=2000,
        required=False,
        widget=forms.Textarea({"rows": 3}),
        help_text=_("It goes into the mail to each student concerned, and into the log."),
    )
