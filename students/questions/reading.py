"""From what a student types to what is stored."""

import re
from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from students.questions.models import Question

MOST_CHARACTERS: dict[str, int] = {Question.Kind.SHORT: 300, Question.Kind.LONG: 10_000}


def read_answer(question: Question, typed: str) -> str:
    """Blank is no answer yet, even to a required question: a draft may have gaps."""
    text = "\n".join(typed.replace("\0", "").strip().splitlines())
    if not text:
        return ""
    if question.kind == Question.Kind.DATE:
        return _date(text)
    if question.kind == Question.Kind.NUMBER:
        return _number(text)
    if most := MOST_CHARACTERS.get(question.kind):
        if len(text) > most:
            problem = _("This has %(length)s characters. Shorten it to %(most)s at most.")
            raise ValidationError(problem % {"length": len(text), "most": most}, code="too-long")
    elif text not in question.options:
        raise ValidationError(_("Pick one of the choices."), code="invalid")
    return text


def _date(text: str) -> str:
    """Only the year first: 01/02/2001 is two different days."""
    try:
        day = date.fromisoformat(text)
    except ValueError:
        problem = _("Give a real date, as year-month-day: 2001-03-26.")
        raise ValidationError(problem, code="invalid") from None
    if not 1900 <= day.year < 2200:
        raise ValidationError(_("Check the year."), code="year")
    return day.isoformat()


def _number(text: str) -> str:
    compact = re.sub(r"(?<=\d)\s(?=\d{3})", "", text).replace("−", "-")
    # To some readers of English, 1,250 is over a thousand; to others, just over one.
    unclear = get_language() != "fr" and re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", compact)
    if unclear or not re.fullmatch(r"-?\d{1,15}([.,]\d{1,6})?", compact):
        problem = _("Write a number with no unit and no mark for thousands, such as 1250 or 14.5.")
        raise ValidationError(problem, code="invalid")
    return f"{Decimal(compact.replace(',', '.')):f}"
