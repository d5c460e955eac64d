from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from grants.campaigns.models import Campaign
from grants.campaigns.models.campaign import MAX_GRANTS
from grants.site.editing import Editing
from jury.preparation.services.students import ADDRESS_IN_USE


def _cap_field() -> forms.IntegerField:
    return forms.IntegerField(
        label=_("Cap"),
        help_text=_("The most grants over all this supervisor’s topics. Empty means no cap."),
        min_value=0,
        max_value=MAX_GRANTS,
        required=False,
    )


class ProposalForm(Editing, forms.Form):
    title = forms.CharField(label=_("Title"), max_length=300)
    description = forms.CharField(
        label=_("Description"),
        help_text=_("Students read it when they choose, and so can anyone if the call is public."),
        max_length=10_000,
        required=False,
        widget=forms.Textarea({"rows": 6}),
    )
    places = forms.IntegerField(
        label=_("Places"),
        help_text=_("How many students can get a grant on this topic."),
        initial=1,
        min_value=0,
        max_value=MAX_GRANTS,
    )


class TopicForm(ProposalForm):
    """The supervisor is one that the campaign has, or a new one named here."""

    new_supervisor = forms.CharField(label=_("Name"), max_length=200, required=False)
    cap = _cap_field()

    def __init__(self, campaign: Campaign, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.campaign = campaign
        self.fields["supervisor"] = forms.ModelChoiceField(
            campaign.supervisors.all(),
            label=_("Supervisor"),
            help_text=_("Their cap and address are set on the Supervisors page."),
            empty_label=_("No supervisor"),
            required=False,
        )

    def clean_new_supervisor(self) -> str:
        name = " ".join(self.cleaned_data["new_supervisor"].split())
        if self.campaign.supervisors.filter(name=name).exists():
            raise forms.ValidationError(_("This supervisor exists. Choose them in the list."))
        return name

    def clean(self) -> None:
        name = self.cleaned_data.get("new_supervisor")
        if name and self.cleaned_data.get("supervisor"):
            self.add_error("supervisor", _("Choose a supervisor or name a new one, not both."))
        if name == "" and self.cleaned_data.get("cap") is not None:
            self.add_error("new_supervisor", _("Name the new supervisor who has this cap."))


class SupervisorForm(Editing, forms.Form):
    name = forms.CharField(label=_("Name"), max_length=200)
    cap = _cap_field()


class InvitedSupervisorForm(SupervisorForm):
    """The chair's form: only they give a supervisor an account."""

    email = forms.EmailField(
        label=_("E-mail address"),
        help_text=_(
            "A new address gets an invitation to propose topics and read their applicants."
        ),
        max_length=254,
        required=False,
    )
    field_order = ["name", "email", "cap"]


class RejectionForm(forms.Form):
    reason = forms.CharField(
        label=_("Reason"),
        help_text=_("The supervisor reads it."),
        max_length=2000,
        required=False,
        widget=forms.Textarea({"rows": 4}),
    )


class StudentForm(Editing, forms.Form):
    name = forms.CharField(label=_("Name"), max_length=200, required=False)
    reference = forms.CharField(
        label=_("Student id"),
        help_text=_("As in your spreadsheets."),
        max_length=100,
        required=False,
    )
    email = forms.EmailField(
        label=_("E-mail address"),
        help_text=_("Offers go to this address. Saving it sends no mail."),
        max_length=254,
        required=False,
    )

    def mark_address_in_use(self, *, by_chair: bool) -> None:
        field = self.fields["email"]
        if by_chair:
            field.help_text = _(
                "The student uses this address. A new one takes the application over, "
                "and the old one is told by mail."
            )
        else:
            field.help_text, field.disabled = ADDRESS_IN_USE, True
