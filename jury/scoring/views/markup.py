"""The grid's cells, drawn in Python: a template takes too long over 1,500 of them."""

from collections.abc import Sequence
from functools import cache

from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.safestring import mark_safe
from django.utils.translation import gettext

from grants.site.templatetags import number
from jury.scoring.entry import GridEntry
from jury.scoring.grid import Cell

INPUT = (
    '<input id="value-{id}" name="value-{id}" value="{text}" aria-label="{label}" '
    'size="6" inputmode="decimal" data-cell data-stored="{stored}"{invalid}>'
    '<input type="hidden" name="seen-{id}" value="{seen}">'
    '<span class="problem" id="problem-{id}">{error}</span>'
)
LINK = '<a href="{address}" data-cell><span class="visually-hidden">{label}: </span>{content}</a>'
SIGN = ' <span aria-hidden="true">{}</span><span class="visually-hidden">{}</span>'


class CellMarkup:
    def __init__(self, entry: GridEntry, *, editable: bool, with_topic: bool):
        self.entry = entry
        self.editable, self.with_topic = editable, with_topic
        self.gettext = cache(gettext)

    def row(self, cells: Sequence[Cell | None]) -> str:
        return format_html_join("", "{}", ([self._cell(cell)] for cell in cells))

    def _cell(self, cell: Cell | None) -> str:
        if cell is None:
            return mark_safe("<td></td>")
        topic = self.with_topic and format_html(
            '<span class="topic" title="{0}">{0}</span>', cell.topic.title
        )
        return format_html(
            '<td class="pair" data-shade="{}">{}{}</td>',
            cell.shade or "",
            topic or "",
            self._content(cell),
        )

    def _content(self, cell: Cell) -> str:
        _ = self.gettext
        if cell.veiled:
            return self._link(cell, format_html('<span class="word">{}</span>', _("Hidden")))
        if cell.hidden:
            return format_html('<span class="word">{}</span>', _("Recused"))
        if cell.ineligible:
            return self._link(cell, format_html('<span class="word">{}</span>', _("Ineligible")))
        if cell.out:
            return self._link(cell, format_html('<span class="word">{}</span>', _("Out")))
        if self.editable:
            return self._input(cell)
        value = number(cell.value, cell.decimals)
        shown = value or format_html('<span class="word">{}</span>', _("No value"))
        signs = [("*", _("overridden"))] * cell.overridden
        signs += [("≠", _("jurors disagree"))] * cell.disputed
        return self._link(cell, format_html("{}{}", shown, format_html_join("", SIGN, signs)))

    def _link(self, cell: Cell, content: str) -> str:
        address = reverse("scoring:pair", args=[cell.topic.campaign_id, cell.id])
        return format_html(LINK, address=address, label=_label(cell), content=content)

    def _input(self, cell: Cell) -> str:
        seen = self.entry.seen.get(cell.id, cell.value)
        error = self.entry.errors.get(cell.id, "")
        invalid = format_html(' aria-invalid="true" aria-describedby="problem-{}"', cell.id)
        stored = number(cell.value if error else seen)
        return format_html(
            INPUT,
            id=cell.id,
            text=self.entry.typed.get(cell.id, stored),
            stored=stored,
            seen="" if seen is None else str(seen),
            label=_label(cell),
            invalid=invalid if error else "",
            error=error,
        )


def _label(cell: Cell) -> str:
    return f"{cell.student}, {cell.topic}"
