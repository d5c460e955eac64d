"""A page left open does not undo what was saved meanwhile."""

from hashlib import sha256

from django import forms
from django.utils.translation import gettext as _


class Editing(forms.BaseForm):
    """For a form whose `initial` is what is stored. Its page includes `forms/marks.html`."""

    def marks(self) -> dict[str, str]:
        """A digest of each stored value, which the page sends back."""
        return {
            f"seen-{name}": sha256(str(self.initial[name]).encode()).hexdigest()[:12]
            for name in self.fields
            if name in self.initial
        }

    def full_clean(self) -> None:
        super().full_clean()
        for key, mark in self.marks().items():
            field = self[key.removeprefix("seen-")]
            changed_meanwhile = self.data.get(key, mark) != mark
            if changed_meanwhile and field.field.has_changed(field.initial, field.data):
                self._show_stored(field)

    def _show_stored(self, field: forms.BoundField) -> None:
        problem = _("Someone changed this while your page was open. It now shows what they saved.")
        if isinstance(field.field, forms.CharField) and field.data:
            problem += " " + _("You sent: “%(text)s”") % {"text": field.data}
        self.data = self.data.copy()  # type: ignore[attr-defined]
        self.data[field.name] = field.initial
        self.errors.pop(field.name, None)
        self.add_error(field.name, forms.ValidationError(problem, code="stale"))
