"""The PDFs: minutes for the jury to sign, and an award letter for each student."""

from jury.results.documents.letter import award_letter
from jury.results.documents.minutes import minutes

__all__ = ["award_letter", "minutes"]
