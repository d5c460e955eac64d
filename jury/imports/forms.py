from collections.abc import Iterator
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.html import escape
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from grants import sheets
from jury.imports import services
from jury.imports.options import LAST_ROW, QUESTIONS, ROLES
from jury.imports.selectors import Preview


class UploadForm(forms.Form):
    file = forms.FileField(
        label=_("Spreadsheet"),
        help_text=_("XLSX, XLS, ODS, CSV or TSV, up to 50 MB."),
        error_messages={"required": _("Choose a file.")},
    )

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        limit = {"data-limit": str(sheets.MAX_BYTES), "data-too-large": services.too_large()}
        self.fields["file"].widget.attrs |= limit


class SaveForm(forms.Form):
    version = forms.IntegerField(widget=forms.HiddenInput)
    reason = forms.CharField(
        label=_("Why do these values override the jurors’ scores?"),
        max_length=services.LONGEST_REASON,
        widget=forms.Textarea({"rows": 2}),
        error_messages={"required": _("Say why these values override the jurors’ scores.")},
    )

    def __init__(self, data: QueryDict | None, preview: Preview) -> None:
        super().__init__(data)
        if not preview.overrides:
            del self.fields["reason"]


class CorrectionForm(forms.Form):
    """Has only the fields that make sense for this file. A blank one is left to the reader."""

    def __init__(self, data: QueryDict | None, options: dict[str, Any], preview: Preview) -> None:
        super().__init__(data, initial=options)
        self.options, self.preview = options, preview
        # Rows and columns can be corrected in one sheet at a time.
        self.table = preview.tables[0] if len(preview.tables) == 1 else None
        self.asked = [key for key in preview.questions if key == "sheet" or key not in options]
        self._add_questions()
        self._add_settings()
        for column in self.table["columns"] if self.table else []:
            self._add_column(column)

    def _add_column(self, column: dict[str, Any]) -> None:
        key = f"column_{column['letter']}"
        if column.get("could_be") and "header_row" not in self.asked:
            self.asked.append(key)
            example = gettext("such as “%(example)s”") % column if column["example"] else ""
            self.fields[key] = forms.ChoiceField(
                label=gettext("What does column %(letter)s hold?") % column,
                help_text=escape(", ".join(filter(None, (column["heading"], example)))),
                choices=[(role, ROLES[role]) for role in column["could_be"]],
                widget=forms.RadioSelect,
                required=False,
            )
        else:
            self.fields[key] = forms.ChoiceField(
                label=gettext("Column %(letter)s") % column,
                choices=list(ROLES.items()),
                initial=column["role"],
                required=False,
            )

    def _add_questions(self) -> None:
        raised = {note.option for note in [*self.preview.problems, *self.preview.remarks]}
        if cells := next((table["cells"] for table in self.preview.tables if table["cells"]), None):
            self.initial = {"cells": cells, **self.initial}
        for key, question in QUESTIONS.items():
            if key in raised or key in self.initial:
                self.fields[key] = forms.ChoiceField(
                    label=question.text,
                    choices=list(question.answers.items()),
                    widget=forms.RadioSelect,
                    required=False,
                )

    def _add_settings(self) -> None:
        preview = self.preview
        automatic = ("", gettext("Work it out"))
        if len(preview.sheets) > 1:
            asked = "sheet" in self.asked
            names = [(name, name) for name in preview.sheets]
            self.fields["sheet"] = forms.ChoiceField(
                label=gettext("Which sheet should be read?") if asked else gettext("Sheet"),
                choices=names if asked else [automatic, *names],
                widget=forms.RadioSelect if asked else forms.Select,
                required=False,
            )
        questions = (self.table or {}).get("questions", [])
        if self.table and any(question["option"] == "header_row" for question in questions):
            self.asked.append("header_row")
            row = self.table["header_row"]
            self.fields["header_row"] = forms.TypedChoiceField(
                label=gettext("Does the file have a row of headings?"),
                choices=[
                    (0, gettext("No: read every row")),
                    (row, gettext("Yes: row %(row)s holds the headings") % {"row": row}),
                ],
                coerce=int,
                widget=forms.RadioSelect,
                required=False,
            )
        elif self.table or "header_row" in self.options:
            self.fields["header_row"] = forms.IntegerField(
                label=gettext("Row of the headings"),
                help_text=gettext("0 if there is none."),
                min_value=0,
                max_value=LAST_ROW,
                widget=forms.NumberInput({"placeholder": (self.table or {}).get("header_row", "")}),
                required=False,
            )
        if preview.encoding or any(note.option == "encoding" for note in preview.problems):
            self.fields["encoding"] = forms.ChoiceField(
                label=gettext("Encoding"),
                choices=[automatic, *((name, name) for name in sheets.ENCODINGS)],
                required=False,
            )

    def open_questions(self) -> list[forms.BoundField]:
        return [self[key] for key in self.asked if key in self.fields]

    def only_asks(self) -> bool:
        """Whether answers could settle every problem. An unknown topic is likelier a slip."""
        settled = {field.name for field in self.open_questions()} - {"unknown_topics"}
        if any(name.startswith("column_") for name in settled):
            settled.add("columns")
        return bool(settled) and all(note.option in settled for note in self.preview.problems)

    def answered_questions(self) -> list[forms.BoundField]:
        return self._unasked(*QUESTIONS)

    def settings(self) -> list[forms.BoundField]:
        return self._unasked("sheet", "header_row", "encoding")

    def _unasked(self, *keys: str) -> list[forms.BoundField]:
        return [self[k] for k in keys if k in self.fields and k not in self.asked]

    def columns(self) -> Iterator[tuple[dict[str, Any], forms.BoundField]]:
        for column in self.table["columns"] if self.table else []:
            yield column, self[f"column_{column['letter']}"]

    def edited(self) -> list[str]:
        return [key for key in self.changed_data if key in self.data]

    def corrected(self) -> dict[str, Any]:
        """The upload's options, with what was changed on the page."""
        data, old = self.cleaned_data, self.options
        new = old | {key: data[key] for key in self.edited() if not key.startswith("column_")}
        moved = {key for key in ("sheet", "header_row") if (new.get(key) or None) != old.get(key)}
        if "sheet" in moved:
            return new | {"columns": {}, "header_row": None, "cells": None}
        remapped = {
            column["letter"]: data[field.name]
            for column, field in self.columns()
            if data[field.name] and (field.name in self.asked or data[field.name] != column["role"])
        }
        new["columns"] = old.get("columns", {}) | remapped
        if self.table and (new["columns"] or new.get("header_row") not in (None, "")):
            new["sheet"] = self.table["sheet"]
        return new
