"""A publication as a PDF. None is stored, so an erasure has only the rows to change."""

import json
from functools import lru_cache

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from grants import pdf
from grants.site.templatetags import moment
from jury.publications.editions import Edition


def pdf_of(edition: Edition) -> bytes:
    head = edition.publication
    title = _("Main list and reserve list")
    blocks = [pdf.letterhead(head.institution, "")] if head.institution else []
    blocks += [pdf.text(title, "title"), pdf.text(head.title, "strong")]
    if head.pk:
        dated = {"number": head.edition, "date": moment(head.published_at, head.time_zone)}
        blocks.append(pdf.text(_("List no. %(number)s, published on %(date)s.") % dated))
    else:
        blocks.append(pdf.text(_("Preview: this list is not published.")))
    if head.note:
        blocks.append(pdf.text(head.note))
    header = [_("Position"), _("Name") if head.by == head.By.NAME else _("Application number")]
    for section, meaning in edition.explained():
        blocks += [pdf.text(section, "heading"), pdf.text(meaning)]
        if section.lines:
            blocks.append(pdf.table([1, 6], enumerate(section.labels(), 1), header))
    blocks += [pdf.text("\n".join(named), "aside") for named in edition.fingerprints()]
    return _set(title, json.dumps(blocks), get_language())


@lru_cache(maxsize=4)
def _set(title: str, blocks: str, language: str) -> bytes:
    """Anyone may ask for it, and on the day everyone does."""
    return pdf.build(title, json.loads(blocks))
