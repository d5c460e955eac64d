from collections.abc import Callable, Mapping
from decimal import Decimal
from functools import partial
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import QueryDict
from django.utils import formats
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from grants.accounts.models import User
from grants.campaigns.models import MAX_VALUE, Campaign
from grants.sheets import numbers
from grants.site.editing import Editing, digest
from grants.site.forms import DayInput, submitted
from grants.site.templatetags import number
from jury.comments.models import MOST_CHARACTERS
from jury.scoring.models import ABSTAIN, Box, Criterion, Mark, Rules
from jury.scoring.queue import Section
from jury.scoring.services.checks import check_number
from jury.scoring.services.scores import Outdated, changed_meanwhile
from students.selection.models import Stage


class NumberField(forms.Field):
    """A number with a decimal point or comma. Blank is None, never zero."""

    widget = forms.TextInput({"inputmode": "decimal", "autocomplete": "off", "class": "figure"})

    def __init__(self, top: int = MAX_VALUE, **options: Any) -> None:
        super().__init__(required=False, validators=[partial(check_number, top=top)], **options)

    def prepare_value(self, value: Any) -> Any:
        return number(value) if isinstance(value, Decimal) else value

    def to_python(self, value: Any) -> Decimal | None:
        text = (value or "").strip()
        if not text:
            return None
        found = numbers.number(text)
        if found is None:
            raise ValidationError(_("This is not a number."), code="invalid")
        two_faced = numbers.TWO_FACED.fullmatch(text)
        if two_faced and two_faced[1] not in {".", formats.get_format("DECIMAL_SEPARATOR")}:
            message = _("This comma may set off decimals or thousands. Use a point, or no mark.")
            raise ValidationError(message, code="ambiguous")
        return found or Decimal(0)  # -0 is 0


class SeenField(forms.DecimalField):
    """The value that the page showed, so that nobody replaces one they never saw."""

    widget = forms.HiddenInput

    def __init__(self) -> None:
        super().__init__(required=False)


class DayField(forms.DateField):
    def __init__(self, **options: Any) -> None:
        super().__init__(
            required=False,
            widget=DayInput,
            help_text=_("Jurors are shown this date. Later scores are still taken."),
            **options,
        )


class SearchForm(forms.Form):
    q = forms.CharField(required=False, max_length=200)

    @property
    def text(self) -> str:
        """What cannot be searched for, such as a NUL, is no search at all."""
        return str(self.cleaned_data["q"]) if self.is_valid() else ""


class ReasonForm(forms.Form):
    reason = forms.CharField(
        label=_("Reason"),
        max_length=2000,
        widget=forms.Textarea({"rows": 3}),
        help_text=_("Kept in the log, for the jury."),
    )


class TellingForm(ReasonForm):
    """For a decision that may put a student out."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["reason"].help_text = _(
            "Kept in the log. A student whom this puts out reads it once you release their "
            "notice, which you can reword first."
        )


class EligibilityForm(TellingForm):
    # Stated by the page, so that sending it twice does not undo the ruling.
    eligible = forms.BooleanField(required=False, widget=forms.HiddenInput)


class OverrideForm(ReasonForm):
    value = NumberField(label=_("Value"), help_text=_("Leave it empty to go back to the mean."))
    seen = SeenField()
    field_order = ["value"]


class RulesForm(Editing, forms.Form):
    scoring = forms.ChoiceField(
        label=_("How pairs get their values"), choices=Campaign.Scoring, widget=forms.RadioSelect
    )
    top_score = forms.IntegerField(
        label=_("Highest score"), help_text=_("On criteria, every score runs from 0 to this.")
    )
    recuse_supervisors = forms.BooleanField(
        label=_("Recuse jurors from the topics that they supervise"), required=False
    )
    blind_scoring = forms.BooleanField(
        label=_("Blind scoring"),
        required=False,
        help_text=_(
            "On criteria, a juror sees the others’ scores and comments on an application only "
            "after giving their own, or once its stage is closed."
        ),
    )
    scores_due = DayField(label=_("Scores are due by"))
    field_order = ["scoring", "top_score", "scores_due"]


class CriterionForm(Editing, forms.Form):
    name = forms.CharField(label=_("Name"), max_length=100)
    about = forms.ChoiceField(
        label=_("What is scored"),
        widget=forms.RadioSelect,
        choices=[
            (Criterion.About.STUDENT, _("The student, once for all their topics")),
            (Criterion.About.TOPIC, _("The topic, once for all its applicants")),
            (Criterion.About.PAIR, _("The student on the topic, for each pair")),
        ],
    )
    weight = forms.IntegerField(
        label=_("Weight"),
        initial=1,
        help_text=_("A whole number. A weight of 2 counts twice as much as a weight of 1."),
    )
    guidance = forms.CharField(
        label=_("Guidance for jurors"),
        required=False,
        max_length=2000,
        widget=forms.Textarea({"rows": 4}),
        help_text=_("Shown beside the box: what to look for, and what earns a high score."),
    )

    def ask_for_stage(self, stages: QuerySet[Stage]) -> None:
        self.fields["stage"] = forms.ModelChoiceField(
            stages, label=_("Stage"), widget=forms.RadioSelect
        )
        self.order_fields(["name", "stage"])


class OrderForm(Editing, forms.Form):
    tie_break = forms.ChoiceField(
        label=_("Order the students by"), choices=Rules.TieBreak, widget=forms.RadioSelect
    )

    def replaces_basis(self) -> bool:
        """The basis is the places that were set by hand."""
        return bool(self.basis)


class PlaceForm(forms.Form):
    place = forms.IntegerField(
        label=_("Place"), help_text=_("The student at place 1 wins all ties.")
    )


class ConflictForm(forms.Form):
    """A juror only confirms; a chair also says whose conflict it is."""

    def __init__(
        self, data: QueryDict | None, jurors: QuerySet[User] | None, **options: Any
    ) -> None:
        super().__init__(data, **options)
        if jurors is not None:
            self.fields["juror"] = forms.ModelChoiceField(jurors, label=_("Who has the conflict"))


class ScoresForm(forms.Form):
    """For each box, a number and a tick to abstain; for an application, also a comment."""

    def __init__(
        self,
        data: QueryDict | None,
        sections: list[Section],
        marks: Mapping[Box, Mark],
        top: int,
        comment: str | None = None,
    ) -> None:
        super().__init__(data)
        self._sections, self._comment = sections, comment
        if comment is not None:
            self.fields["comment"] = forms.CharField(
                label=_("Your comment"),
                help_text=_("For the jury. Neither the student nor their supervisors see it."),
                required=False,
                max_length=MOST_CHARACTERS,
                initial=comment,
                widget=forms.Textarea({"rows": 4}),
            )
        guided = set()  # a criterion's guidance stands at its first box
        for section in sections:
            for box, criterion in section.boxes.items():
                mark, (points, abstain) = marks.get(box), self._names(box)
                self.fields[points] = NumberField(
                    top,
                    label=f"{criterion}, {section.topic}" if section.topic else criterion.name,
                    help_text="" if criterion in guided else criterion.guidance,
                    initial=None if mark == ABSTAIN else mark,
                    show_hidden_initial=True,
                )
                guided.add(criterion)
                self.fields[abstain] = forms.BooleanField(
                    required=False, initial=mark == ABSTAIN, show_hidden_initial=True
                )

    @staticmethod
    def _names(box: Box) -> tuple[str, str]:
        key = f"{box.criterion_id}-{box.topic_id or 0}"
        return f"score-{key}", f"abstain-{key}"

    def clean(self) -> dict[str, Any]:
        """Only what this page changed is saved: an old tab must not blank newer scores."""
        marks: dict[Box, Mark] = {}
        seen: dict[Box, Mark] = {}
        for box in (box for section in self._sections for box in section.boxes):
            points, abstain = self._names(box)
            given, abstains = self.cleaned_data.get(points), self.cleaned_data[abstain]
            if abstains and given is not None:
                self.add_error(points, gettext("Give a score or abstain, not both."))
            elif points in self.changed_data or abstain in self.changed_data:
                marks[box] = ABSTAIN if abstains else given
                if f"initial-{points}" in self.data:
                    seen[box] = self._seen(box)
        return {"marks": marks, "seen": seen, **self._changed_comment()}

    def marks(self) -> dict[str, str]:
        return {"seen-comment": digest(self._comment)}

    def _changed_comment(self) -> dict[str, str]:
        typed, stored = self.cleaned_data.get("comment"), digest(self._comment)
        seen = self.data.get("seen-comment", stored)
        if typed is None or "comment" not in self.data or digest(typed) in (seen, stored):
            return {}
        if seen != stored:
            message = gettext("Since this page was opened, your comment became: “%(text)s”.")
            message %= {"text": self._comment}
            self.add_error("comment", message + " " + gettext("Save again to replace that."))
        return {"comment": typed}

    def _seen(self, box: Box) -> Mark:
        points, abstain = (self.data.get(f"initial-{name}", "") for name in self._names(box))
        return ABSTAIN if abstain == "True" else numbers.number(points)

    def save(self, service: Callable[..., None]) -> bool:
        def saving(**fields: Any) -> None:
            try:
                service(**fields)
            except Outdated as outdated:
                self._show_stored(outdated.stored)

        return submitted(self, saving) and not self.errors

    def _show_stored(self, stored: Mapping[Box, Mark]) -> None:
        """Now that they are told, saving again replaces these."""
        self.data = self.data.copy()  # type: ignore[attr-defined]
        for box, mark in stored.items():
            points, abstain = self._names(box)
            self.data[f"initial-{points}"] = "" if mark == ABSTAIN else number(mark)
            self.data[f"initial-{abstain}"] = str(mark == ABSTAIN)
            self.add_error(points, changed_meanwhile(mark))

    def sections(self) -> list[tuple[object, list[tuple[object, ...]]]]:
        """Each topic, or None, with its (criterion, points field, abstain field)."""
        return [
            (topic, [(c, *(self[name] for name in self._names(box))) for box, c in boxes.items()])
            for topic, boxes in self._sections
        ]
