"""What counts as a document."""

from typing import Any

from django.core.files import File
from django.utils.translation import gettext as _

from grants.site.refusals import field_error

MOST_DOCUMENTS = 5
MOST_MEGABYTES = 10
MOST_BYTES = MOST_MEGABYTES * 1024**2

_MARGIN = 1024  # PDF readers allow this much before the header and after the end mark


def too_large() -> str:
    return _("This file is larger than %(most)s MB. Compress it or split it.") % {
        "most": MOST_MEGABYTES
    }


def read_pdf(file: "File[Any]") -> bytes:
    """The bytes of a whole PDF. Its name and declared type prove nothing."""
    if file.size > MOST_BYTES:
        raise field_error("file", too_large(), code="too-large")
    content: bytes = file.read()
    if b"%PDF-" not in content[:_MARGIN]:
        problem = _("This file is not a PDF. Export or print it as a PDF first.")
        raise field_error("file", problem, code="not-pdf")
    if b"%%EOF" not in content.rstrip(b"\0 \r\n")[-_MARGIN:]:
        problem = _("This PDF is cut short. Save it again, then attach it.")
        raise field_error("file", problem, code="cut-short")
    return content


def pdf_name(name: str) -> str:
    """A name that is safe in a page, a mail and a download, and that opens in a PDF reader."""
    plain = "".join(c if c.isprintable() and c not in "/\\" else " " for c in name)
    stem = plain[:-4] if plain.lower().endswith(".pdf") else plain
    return f"{' '.join(stem.split())[:150] or 'document'}.pdf"
