"""The one folded key by which names are searched, sorted and compared. Free of Django."""

import re
import unicodedata

from anyascii import anyascii

# O’Neill, O'Neill and ONeill are one name, and so are Hawaiʻi and Hawaii.
_APOSTROPHES = re.compile("['`´‘’‛ʹʻʼʽʾʿ′＇]")
_WORD = re.compile("[a-z0-9]+")
_LEADING_ZEROS = re.compile(r"(?<![0-9])0+(?=[0-9])")
_AS_A_NUMBER = re.compile(r"(?<=[0-9])(?:[.,]0{1,2}$|[.,\s](?=[0-9]{3}(?![0-9])))")
_SPACE_BY_A_LETTER = re.compile("(?<=[a-z]) | (?=[a-z])")


def fold(text: str) -> str:
    """Lower-case ASCII words, one space apart. It is empty for a text of punctuation alone."""
    if not text.isascii():
        # Before NFKC, which would turn ´ into a space and an accent.
        text = anyascii(unicodedata.normalize("NFKC", _APOSTROPHES.sub("", text)))
    return " ".join(_WORD.findall(_APOSTROPHES.sub("", text).lower()))


def name_key(name: str) -> str:
    """Equal for “Léa Morel” and “MOREL, Lea”. An empty key matches nothing."""
    return " ".join(sorted(fold(name).split()))


def id_key(reference: str) -> str:
    """Equal for “0014220”, “14 220” and “14220.0”, as spreadsheets rewrite an id."""
    key = fold(_AS_A_NUMBER.sub("", reference.strip()))
    return _LEADING_ZEROS.sub("", _SPACE_BY_A_LETTER.sub("", key))


def likeness(name: str, reference: str) -> set[tuple[str, str]]:
    """Two records that share one of these may be one person."""
    if not name and not any(map(str.isdigit, reference)):
        name = reference  # a column "student" may have held names
    return {
        (kind, key) for kind, key in (("name", name_key(name)), ("id", id_key(reference))) if key
    }
