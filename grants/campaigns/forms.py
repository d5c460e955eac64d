from typing import Any
from zoneinfo import ZoneInfo

from django import forms
from django.conf import settings
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from grants.accounts.forms import PersonForm
from grants.campaigns.models import Campaign, Role
from grants.campaigns.models.campaign import time_zones
from grants.campaigns.services import OPEN_AFTER_LAUNCH, topic_shortage
from grants.campaigns.zones import ZoneSelect
from grants.site.editing import Editing
from grants.site.forms import MomentInput

SECTIONS = {
    _("The campaign"): [
        "name",
        "institution",
        "description",
        "contact",
        "grants",
        "language",
        "time_zone",
    ],
    _("Applications"): [
        "is_public",
        "applications_open",
        "applications_close",
        "least_topics",
        "most_topics",
        "chair_edits_applications",
    ],
    _("Offers"): [
        "offers_end",
        "closes_by_itself",
        "answer_days",
        "skip_weekends",
        "earliest_deadline",
        "least_answer_hours",
        "silence",
        "conditions",
        "least_value",
        "chair_approves",
        "shows_positions",
        "standing_days",
    ],
    _("Privacy"): ["retention_months"],
}


class CampaignForm(forms.ModelForm[Campaign]):
    class Meta:
        model = Campaign
        fields = [name for names in SECTIONS.values() for name in names]
        widgets = {
            "description": forms.Textarea({"rows": 4}),
            "conditions": forms.Textarea({"rows": 3}),
            "time_zone": ZoneSelect({"data-regions": _("Part of the world")}),
            "silence": forms.RadioSelect,
            "applications_open": MomentInput,
            "applications_close": MomentInput,
            "offers_end": MomentInput,
            "earliest_deadline": MomentInput,
        }
        help_texts = {
            "name": _("Students see it in every mail."),
            "institution": _("The university or doctoral school. It signs mails and letters."),
            "description": _("Shown on the public page."),
            "contact": _(
                "Shown to students, and replies to mails go there. If empty, the chair’s."
            ),
            "language": _("For mails to people who have not chosen their own."),
            "time_zone": _("Every date and deadline is in this zone."),
            "is_public": _("Anyone can then read the campaign’s public page."),
            "applications_open": _("Leave both dates empty if students do not apply on this site."),
            "chair_edits_applications": _("Jurors can still enter and change other students."),
            "offers_end": _("No deadline lies past this date."),
            "closes_by_itself": _(
                "Students then get their outcome on time. The chair is told three days before."
            ),
            "earliest_deadline": _(
                "Earlier offers stay open until then, as the April 15 resolution requires."
            ),
            "silence": _("An offer keeps the rule under which it was made."),
            "standing_days": _("A student who accepted before any offer must then renew it."),
            "least_answer_hours": _("No offer goes out with less time than this left."),
            "conditions": _("Added to every offer, such as: you must obtain your master’s degree."),
            "least_value": _(
                "No student is offered a topic on which the jury values them below this."
            ),
            "chair_approves": _("Offers then wait as drafts until the chair sends them."),
            "shows_positions": _(
                "Each sees their own number and nobody else’s. One who cannot be funded reads "
                "that they are not on the list."
            ),
            "retention_months": _("Counted from the close. An admin can then anonymise it."),
        }

    def full_clean(self) -> None:
        # Dates are read in the zone chosen on this very form.
        chosen = self.data.get("time_zone", "")
        zone = ZoneInfo(chosen) if chosen in dict(time_zones()) else self.instance.zone
        with timezone.override(zone):
            super().full_clean()


class SettingsForm(Editing, CampaignForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.launched_at:
            for name in self.fields.keys() - OPEN_AFTER_LAUNCH:
                self.fields[name].disabled = True

    def clean(self) -> dict[str, Any]:
        data = super().clean() or {}
        if any(field.disabled and name in self.data for name, field in self.fields.items()):
            # A browser sends no disabled field, so this page is from before the launch.
            message = _("Offers were launched while this page was open. Nothing was saved.")
            raise forms.ValidationError(message, code="launched")
        self._refuse_impossible_minimum(data)
        return {name: value for name, value in data.items() if not self.fields[name].disabled}

    def _refuse_impossible_minimum(self, data: dict[str, Any]) -> None:
        changed = {"least_topics", "applications_open", "is_public"} & set(self.changed_data)
        if changed and data.get("applications_open") and not self.instance.launched_at:
            wanted = Campaign(pk=self.instance.pk, least_topics=data.get("least_topics", 1))
            if shortage := topic_shortage(wanted):
                self.add_error("least_topics", shortage)

    def sections(self) -> list[tuple[object, list[forms.BoundField]]]:
        return [(title, [self[name] for name in names]) for title, names in SECTIONS.items()]


class NewCampaignForm(CampaignForm):
    class Meta(CampaignForm.Meta):
        fields = ["name", "institution", "grants", "language", "time_zone", "offers_end"]


class InvitationForm(PersonForm):
    role = forms.ChoiceField(
        label=_("Role"),
        initial=Role.JUROR,
        widget=forms.RadioSelect,
        choices=[
            (Role.JUROR, _("Juror: prepares, scores and follows the offers")),
            (Role.CHAIR, _("Chair: also sets the rules, launches and closes")),
        ],
    )
    language = forms.ChoiceField(
        label=_("Language of the invitation"),
        help_text=_("Later mails follow the language in which they read this site."),
        choices=[("", _("That of the campaign")), *settings.LANGUAGES],
        required=False,
    )
