"""A page left open does not undo what was saved meanwhile."""

from hashlib import sha256

from django import forms
from django.utils.translation import gettext as _

TYPED = (forms.CharField, forms.IntegerField)


class Editing(forms.BaseForm):
    """For a form whose `initial` is what is stored. Its page includes `forms/marks.html`.

    Its view reads and saves under the campaign's lock: see `saves_under_lock`.
    """

    basis: object = None
    """What else the page shows and saving replaces, such as a whole list."""

    def marks(self) -> dict[str, str]:
        """A digest of each stored value, which the page sends back."""
        stored = (name for name in self.fields if name in self.initial)
        marks = {f"seen-{name}": digest(self.initial[name]) for name in stored}
        return marks if self.basis is None else marks | {"basis": digest(self.basis)}

    def replaces_basis(self) -> bool:
        """Not after a second click, which finds its own work done."""
        return True

    def would_change(self, field: forms.BoundField) -> bool:
        return field.field.has_changed(field.initial, field.data)

    def full_clean(self) -> None:
        super().full_clean()
        for key, mark in self.marks().items():
            if (seen := self.data.get(key, mark)) == mark:
                continue
            if key == "basis":
                if self.replaces_basis():
                    self.add_error(None, outdated())
            elif self.would_change(field := self[key.removeprefix("seen-")]):
                self._show_stored(field, seen)

    def _show_stored(self, field: forms.BoundField, seen: str) -> None:
        problem = _(
            "Someone changed this while your page was open. It now shows what they saved. "
            "Check it, then save again."
        )
        if isinstance(field.field, TYPED) and field.data and digest(field.data) != seen:
            problem += " " + _("You sent: “%(text)s”") % {"text": field.data}
        self.data = self.data.copy()  # type: ignore[attr-defined]
        self.data[field.name] = field.initial
        self.errors.pop(field.name, None)
        self.add_error(field.name, forms.ValidationError(problem, code="stale"))


def outdated() -> forms.ValidationError:
    message = _("This was changed while this page was open. Check it, then save again.")
    return forms.ValidationError(message, code="stale")


def digest(value: object) -> str:
    return sha256(str(value).encode()).hexdigest()[:12]
