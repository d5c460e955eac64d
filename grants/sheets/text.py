"""Tidies the text of cells, and keeps it from being taken for a formula."""

import re
import unicodedata

from grants import addresses
from grants.sheets import limits
from grants.sheets.notes import BadCell, gettext_noop, note

# Control characters other than white space, and the invisible marks that pasting leaves behind.
INVISIBLE = re.compile(
    "[\x00-\x08\x0e-\x1f\x7f-\x9f\xad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]"
)
WHOLE_NUMBER = re.compile(r"([0-9]+|[1-9][0-9]{0,2}(?:[, ][0-9]{3})+)(?:[.,]0{1,2})?")
# Text that starts with apostrophes is guarded too, so that unguarding is never in doubt.
FORMULA = re.compile(r"['\s\x00-\x1f]*[=+\-@＝＋－＠]")
# A spreadsheet that assumes another separator takes no notice of the quotes around a cell, and
# starts a new one within the text.
_CUT, _INNER_FORMULA = (
    r"(?<=[;\t|\r\n])",
    r"""(?=(?:(?![\t\r\n])['"\s\x00-\x1f])*[=+\-@＝＋－＠])""",
)
UNGUARDED, GUARDED = re.compile(_CUT + _INNER_FORMULA), re.compile(f"{_CUT}'{_INNER_FORMULA}")
ADDRESS = re.compile(r"[^\s@<>()\[\],;:\"\\]+@(?:[\w-]+\.)+[\w-]{2,}")
NAMED_ADDRESS = re.compile(r"[^<>@]*<([^<>]*)>")
QUOTES_AND_DASHES = str.maketrans("‘’“”–—", "''\"\"--")


def guard(text: str) -> str:
    text = UNGUARDED.sub("'", text)
    return "'" + text if FORMULA.match(text) else text


def unguard(text: str) -> str:
    if "'" not in text:
        return text
    return GUARDED.sub("", text[1:] if text.startswith("'") and FORMULA.match(text) else text)


def paragraphs(cell: str) -> str:
    return unicodedata.normalize("NFC", INVISIBLE.sub("", "\n".join(cell.splitlines()))).strip()


def line(cell: str) -> str:
    if cell.isascii() and cell.isprintable():
        return " ".join(cell.split())
    return " ".join(unicodedata.normalize("NFC", INVISIBLE.sub("", cell)).split())


def label(cell: str) -> str:
    """An id or a title. Spreadsheets write the id 1002 as 1002.0, 1,002 or 1 002."""
    text = line(cell)
    whole = WHOLE_NUMBER.fullmatch(text)
    return whole[1].replace(",", "").replace(" ", "") if whole else text


def match_key(text: str) -> str:
    """Equal for two spellings of one id, name or title: capitals and spacing do not count."""
    key = label(text).casefold()
    return key if key.isascii() else key.translate(QUOTES_AND_DASHES)


def words(cell: str) -> str:
    """Lower-case words without accents or punctuation, to compare with a vocabulary."""
    letters = unicodedata.normalize("NFKD", line(cell[:300]).casefold().replace("œ", "oe"))
    bare = "".join(c for c in letters if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+", bare))


def within(text: str, limit: int) -> str:
    if len(text) > limit:
        message = gettext_noop("“%(text)s” is longer than %(limit)s characters.")
        raise BadCell(note(message, text=text, limit=limit))
    return text


def is_address(cell: str) -> bool:
    """Whether it is meant as one, which tells what its column holds. `address` may refuse it."""
    if "@" not in cell or len(cell) > 4 * limits.MAX_EMAIL:
        return False
    return bool(ADDRESS.fullmatch(_bare_address(line(cell))))


def address(cell: str) -> str:
    text = _bare_address(within(line(cell), limits.MAX_EMAIL))
    if text and not addresses.is_valid(text):
        raise BadCell(note(gettext_noop("“%(text)s” is not an e-mail address."), text=cell))
    return text.lower()


def _bare_address(text: str) -> str:
    if named := NAMED_ADDRESS.fullmatch(text):
        text = named[1]
    return re.sub("(?i)^mailto:", "", text)


def column_letter(index: int) -> str:
    before, last = divmod(index, 26)
    return (column_letter(before - 1) if before else "") + chr(ord("A") + last)
