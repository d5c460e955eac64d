"""What becomes of each character of a user's text."""

import re
import unicodedata
from functools import cache
from pathlib import Path

from fontTools.ttLib import TTFont

FONTS = Path(__file__).parent / "fonts"

# Controls, lone surrogates, and the marks that would turn the text after them around.
_DROPPED = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\u202a-\u202e]")
_ISOLATES = re.compile("[\u2066-\u2069]")
# A phrase whose own names are isolated already.
_FILLED = re.compile("(?:[^\u2066-\u2069]*\u2068[^\u2066-\u2069]*\u2069)+[^\u2066-\u2069]*")
_VARIATIONS = re.compile("[\ufe00-\ufe0f\U000e0100-\U000e01ef]")


def printed(words: object) -> str:
    """A character that no font has becomes its number, which tells more than an empty box."""
    plain = _plain(words)
    return plain.translate({ord(sign): f"[U+{ord(sign):04X}]" for sign in unprintable(plain)})


def isolated(words: object) -> str:
    """Or two right-to-left names, and a number after them, would change places."""
    if _FILLED.fullmatch(str(words)):
        return str(words)
    plain = _ISOLATES.sub("", str(words))
    if not any(unicodedata.bidirectional(sign) in ("R", "AL") for sign in plain):
        return plain
    return "\n".join(f"\u2068{line}\u2069" for line in plain.split("\n"))


def unprintable(words: object) -> set[str]:
    """The characters that none of our fonts has."""
    plain = _plain(words)
    if plain.isascii():
        return set()
    return {sign for sign in set(plain) if _needs_a_glyph(sign) and ord(sign) not in _covered()}


def _plain(words: object) -> str:
    return _DROPPED.sub("", unicodedata.normalize("NFC", str(words))).replace("\t", " ")


def _needs_a_glyph(sign: str) -> bool:
    return not (sign.isspace() or unicodedata.category(sign) == "Cf" or _VARIATIONS.match(sign))


@cache
def _covered() -> frozenset[int]:
    covered: set[int] = set()
    for path in FONTS.glob("*.tt[fc]"):
        with TTFont(path, fontNumber=0, lazy=True) as font:
            covered.update(font.getBestCmap())
    return frozenset(covered)
