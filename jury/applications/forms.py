from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from grants.campaigns.models.campaign import plausible_date
from grants.site.editing import Editing
from grants.site.forms import MomentInput
from students.documents.models import Requirement
from students.funding.models import Group
from students.questions.models import Question
from students.referees.models import ReferenceTerms


class RequirementForm(Editing, forms.ModelForm[Requirement]):
    class Meta:
        model = Requirement
        fields = ["name", "guidance", "required", "per_topic"]
        widgets = {"guidance": forms.Textarea({"rows": 3})}
        help_texts = {
            "name": _("Such as: curriculum vitae."),
            "guidance": _("Students read it on the public page, and as they attach the file."),
            "required": _("An application without it is incomplete."),
            "per_topic": _(
                "Such as a letter of motivation. A supervisor reads only their topic’s."
            ),
        }


class QuestionForm(Editing, forms.ModelForm[Question]):
    class Meta:
        model = Question
        fields = ["text", "guidance", "kind", "choices", "required"]
        widgets = {
            "guidance": forms.Textarea({"rows": 2}),
            "kind": forms.RadioSelect,
            "choices": forms.Textarea({"rows": 4}),
        }
        help_texts = {
            "choices": _("For a choice from a list: one on each line."),
            "required": _("An application without it is incomplete."),
        }


class PlacementsForm(Editing, forms.Form):
    """It cleans to `groups`."""

    def __init__(self, data: Any, question: Question) -> None:
        self.answers = {f"answer-{n}": answer for n, answer in enumerate(question.options)}
        stored = dict(question.placements.values_list("answer", "group"))
        super().__init__(data, initial={name: stored.get(a) for name, a in self.answers.items()})
        self.basis = list(question.options)
        for name, answer in self.answers.items():
            self.fields[name] = forms.ModelChoiceField(
                question.campaign.groups.filter(kind=Group.Kind.STUDENTS),
                label=_("Group of those who answer “%(answer)s”")
                % {"answer": question.options[answer]},
                empty_label=_("No group"),
                required=False,
            )

    def clean(self) -> dict[str, Any]:
        return {"groups": {a: self.cleaned_data.get(name) for name, a in self.answers.items()}}


class ReferencesForm(Editing, forms.ModelForm[ReferenceTerms]):
    class Meta:
        model = ReferenceTerms
        fields = ["count", "guidance", "due"]
        widgets = {"guidance": forms.Textarea({"rows": 4}), "due": MomentInput}
        help_texts = {
            "count": _("From 0 to 5. Students name their referees, who need no account."),
            "guidance": _("Referees read it in our mail and on their page."),
            "due": _("If empty, when applications close. A late letter is taken until the launch."),
        }


class RecallForm(forms.Form):
    reason = forms.CharField(
        label=_("Reason"),
        help_text=_("The student reads it. Say what is wrong, and what you need."),
        max_length=2000,
        widget=forms.Textarea({"rows": 4}),
    )
    until = forms.DateTimeField(
        label=_("To be sent by"),
        help_text=_(
            "It may be after applications close. Offers cannot be launched while you wait."
        ),
        validators=[plausible_date],
        widget=MomentInput,
    )


class MoreTimeForm(Editing, forms.Form):
    until = forms.DateTimeField(
        label=_("This student’s deadline"),
        help_text=_("Offers cannot be launched before it. Empty it to end their extra time."),
        validators=[plausible_date],
        required=False,
        widget=MomentInput,
    )
    reason = forms.CharField(
        label=_("Reason"),
        help_text=_("For the log, which the whole jury reads. The student does not get it."),
        max_length=2000,
        widget=forms.Textarea({"rows": 3}),
    )
