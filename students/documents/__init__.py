"""The documents that a call asks for, and those that students attach."""

from students.documents.pdfs import (
    MOST_BYTES,
    MOST_DOCUMENTS,
    MOST_MEGABYTES,
    pdf_name,
    read_pdf,
    too_large,
)

__all__ = ["MOST_BYTES", "MOST_DOCUMENTS", "MOST_MEGABYTES", "pdf_name", "read_pdf", "too_large"]
