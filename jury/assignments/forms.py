from collections.abc import Iterable
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from grants.campaigns.models import Campaign
from grants.site.editing import Editing
from jury.assignments.readers import Reader


class PanelForm(Editing, forms.Form):
    name = forms.CharField(label=_("Name"), max_length=100)

    def __init__(self, campaign: Campaign, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["members"] = forms.ModelMultipleChoiceField(
            campaign.members.select_related("user"),
            label=_("Members"),
            widget=forms.CheckboxSelectMultiple,
            error_messages={"required": _("Choose at least one member.")},
        )


class AssignForm(Editing, forms.Form):
    def __init__(self, labels: dict[str, str], *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["readers"] = forms.MultipleChoiceField(
            label=_("Who scores it"),
            choices=labels.items(),
            required=False,
            widget=forms.CheckboxSelectMultiple,
        )


class ShareForm(forms.Form):
    each = forms.IntegerField(label=_("How many of them score each application"), min_value=1)
    afresh = forms.BooleanField(
        label=_("Replace the present assignments"),
        required=False,
        help_text=_(
            "Otherwise they stay, and only what lacks is added. No score is lost either way."
        ),
    )

    def __init__(self, readers: Iterable[Reader], *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["readers"] = forms.MultipleChoiceField(
            label=_("Among whom"),
            choices=[(reader.key, reader.name) for reader in readers],
            widget=forms.CheckboxSelectMultiple,
            error_messages={"required": _("Choose who will score.")},
        )
        self.order_fields(["readers"])
