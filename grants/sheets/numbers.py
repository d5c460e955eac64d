"""Values, ranks and counts, as people and spreadsheets write them."""

import re
from collections.abc import Iterable
from decimal import ROUND_HALF_UP, Decimal

from grants.sheets import limits, vocabulary
from grants.sheets.notes import BadCell, gettext_noop, note
from grants.sheets.text import line, words

PLAIN = re.compile(r"[+-]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][+-]?[0-9]{1,3})?")
GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}([ '’.,])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)[.,][0-9]+)?")
# 1,250 is a little over one in Paris and over a thousand in London.
TWO_FACED = re.compile(r"\+?[1-9][0-9]{0,2}([.,])[0-9]{3}")
TYPOGRAPHY = str.maketrans("−０１２３４５６７８９．", "-0123456789.")
LONGEST = 60
PRECISION = Decimal("0.0001")


def number(cell: str) -> Decimal | None:
    """The number in a cell, taking a lone comma or point for the decimal mark."""
    text = line(cell).translate(TYPOGRAPHY).removeprefix("'")
    if len(text) > LONGEST:
        return None
    if not PLAIN.fullmatch(text):
        grouped = GROUPED.fullmatch(text)
        if not grouped:
            return None
        text = text.replace(grouped[1], "")
    return Decimal(text.replace(",", "."))


def decimal_marks(cells: Iterable[str], delimiter: str) -> set[str]:
    """The marks that can be trusted to be decimal in a number like 1,250 among these cells."""
    seen = {
        max(".,", key=cell.rfind)
        for cell in set(cells)
        if ("." in cell or "," in cell)
        and not TWO_FACED.fullmatch(cell)
        and number(cell) is not None
    }
    if not delimiter:  # a workbook's numbers always arrive with a point
        return seen | {"."}
    if not seen:
        return {",", "."} if delimiter == ";" else {"."}
    return seen if len(seen) == 1 else set()


def value(cell: str, marks: set[str]) -> Decimal:
    found = number(cell)
    two_faced = TWO_FACED.fullmatch(cell)
    if found is None:
        message = gettext_noop("The value “%(text)s” is not a number.")
    elif found < 0:
        message = gettext_noop("The value %(text)s is negative. Values are 0 or more.")
    elif found > limits.MAX_VALUE:
        message = gettext_noop("The value %(text)s is above the limit of 10,000.")
    elif two_faced and two_faced[1] not in marks:
        message = gettext_noop(
            "The value %(text)s is ambiguous: its mark may set off decimals or thousands. "
            "Write it without the mark, or with a fourth decimal."
        )
    else:
        return found.copy_abs()  # -0 is 0
    raise BadCell(note(message, text=cell))


def rounded(exact: Decimal) -> Decimal:
    """At most four decimals, with no trailing zeros and no exponent."""
    return Decimal(f"{exact.quantize(PRECISION, ROUND_HALF_UP).normalize():f}")


def rank(cell: str) -> Decimal:
    found = number(cell)
    if found is None:
        found = worded_rank(cell)
    if found is None or found < 1:
        message = gettext_noop("“%(text)s” is not a rank. Ranks are numbers from 1, the best.")
        raise BadCell(note(message, text=cell))
    return found


def worded_rank(cell: str) -> Decimal | None:
    """The rank in "#1 Choice", "2nd" or "troisième vœu"."""
    rest = [word for word in words(cell).split() if word not in vocabulary.RANK_WORDS]
    position = vocabulary.ordinal(rest[0]) if len(rest) == 1 and "-" not in cell else None
    return None if position is None else Decimal(position)


def count(cell: str) -> int:
    found = number(cell)
    if found is None or not 0 <= found <= limits.MAX_COUNT or found != int(found):
        message = gettext_noop("“%(text)s” is not a whole number from 0 to %(limit)s.")
        raise BadCell(note(message, text=cell, limit=limits.MAX_COUNT))
    return int(found)


def grants(cell: str) -> int:
    if TWO_FACED.fullmatch(cell):
        message = gettext_noop("“%(text)s” is ambiguous. Write a whole number without any mark.")
        raise BadCell(note(message, text=cell))
    return count(cell)


def yes_or_no(cell: str) -> bool:
    answer = vocabulary.YES_OR_NO.get(words(cell))
    if answer is None:
        raise BadCell(note(gettext_noop("“%(text)s” is neither yes nor no."), text=cell))
    return answer
