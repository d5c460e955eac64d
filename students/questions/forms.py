from typing import Any

from django import forms
from django.utils.translation import gettext as _

from grants.site.editing import Editing
from students.models import Student
from students.questions.models import Question
from students.questions.reading import MOST_CHARACTERS
from students.questions.selectors import answers_of
from students.questions.storing import field_name

MOST_BUTTONS = 8  # a longer list of choices drops down


class DraftField(forms.CharField):
    """Shown as required or not, but a draft may leave it blank."""

    def validate(self, value: object) -> None:
        pass


class AnswersForm(Editing, forms.Form):
    """It cleans to `answers`, as typed: the service reads them."""

    use_required_attribute = False

    def __init__(self, data: Any, student: Student) -> None:
        answers = answers_of(student, hidden_too=True)
        initial = {field_name(q): answer.value if answer else "" for q, answer in answers}
        super().__init__(data, initial=initial)
        self.questions = [question for question, _answer in answers]
        for question in self.questions:
            self.fields[field_name(question)] = DraftField(
                label=question.text,
                required=question.required,
                help_text=_help(question),
                widget=_widget(question),
            )

    def clean(self) -> dict[str, Any]:
        names = {question.pk: field_name(question) for question in self.questions}
        sent = {pk: name for pk, name in names.items() if name in self.data}
        return {"answers": {pk: self.cleaned_data.get(name, "") for pk, name in sent.items()}}


def _help(question: Question) -> str:
    parts = [question.guidance]
    if question.kind == Question.Kind.LONG:
        parts.append(_("At most %(most)s characters.") % {"most": MOST_CHARACTERS[question.kind]})
    if question.is_hidden:
        parts.append(_("The chair reads this answer. Jurors and supervisors do not."))
    return " ".join(filter(None, parts))


def _widget(question: Question) -> forms.Widget:
    options = list(question.options.items())
    if len(options) > MOST_BUTTONS:
        return forms.Select(choices=[("", ""), *options])
    if options:
        blank = [] if question.required else [("", _("No answer"))]
        return forms.RadioSelect(choices=[*options, *blank])
    if question.kind == Question.Kind.LONG:
        return forms.Textarea({"rows": 8})  # no maxlength: it would cut a pasted text in silence
    if question.kind == Question.Kind.DATE:
        return forms.TextInput({"type": "date"})
    return forms.TextInput(
        {"inputmode": "decimal"} if question.kind == Question.Kind.NUMBER else {}
    )
