"""A page left open does not undo what was saved meanwhile."""

from hashlib import sha256

from django import forms
from django.utils.translation import gettext as _

TYPED = (forms.CharField, forms.IntegerField)


class Editing(forms.BaseForm):
    """For a form whose `initial` is what is stored. Its page includes `forms/marks.html`."""

    def marks(self) -> dict[str, str]:
        """A digest of each stored value, which the page sends back."""
        stored = (name for name in self.fields if name in self.initial)
        return {f"seen-{name}": _digest(self.initial[name]) for name in stored}

    def would_change(self, field: forms.BoundField) -> bool:
        return field.field.has_changed(field.initial, field.data)

    def full_clean(self) -> None:
        super().full_clean()
        for key, mark in self.marks().items():
            field, seen = self[key.removeprefix("seen-")], self.data.get(key, mark)
            if seen != mark and self.would_change(field):
                self._show_stored(field, seen)

    def _show_stored(self, field: forms.BoundField, seen: str) -> None:
        problem = _(
            "Someone changed this while your page was open. It now shows what they saved. "
            "Check it, then save again."
        )
        if isinstance(field.field, TYPED) and field.data and _digest(field.data) != seen:
            problem += " " + _("You sent: “%(text)s”") % {"text": field.data}
        self.data = self.data.copy()  # type: ignore[attr-defined]
        self.data[field.name] = field.initial
        self.errors.pop(field.name, None)
        self.add_error(field.name, forms.ValidationError(problem, code="stale"))


def _digest(value: object) -> str:
    return sha256(str(value).encode()).hexdigest()[:12]
