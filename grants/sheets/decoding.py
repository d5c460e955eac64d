"""Turns the bytes of a text file into text."""

import codecs
import math
import re
from string import ascii_lowercase

import charset_normalizer

from grants.sheets.notes import Notes, Unreadable, gettext_noop, note

# The likeliest first: it wins where several fit equally well.
CODE_PAGES = ("windows-1252", "windows-1250", "windows-1251", "windows-1253", "macintosh")
ENCODINGS = (
    "utf-8",
    "utf-16",
    *CODE_PAGES,
    *(f"windows-{page}" for page in range(1254, 1259)),
    "iso-8859-2",
    "iso-8859-15",
    "cp850",
    "cp932",
    "cp949",
    "gbk",
    "big5",
)
MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
ALPHABETS = [
    *(
        set(ascii_lowercase + accented)
        for accented in (
            "àâæçéèêëîïôœùûüÿ",  # French
            "äöüß",  # German
            "áàâãçéèêíìïñóòôõúùü",  # Spanish, Portuguese, Italian
            "åäæéöø",  # Nordic
            "áäčďéěíĺľňóôŕřšťúůýž",  # Czech, Slovak
            "ąćęłńóśźż",  # Polish
            "áéíóöőúüű",  # Hungarian
            "ăâîşţ",  # Romanian
            "čćđšž",  # Croatian
        )
    ),
    set("абвгґдеёєжзиіїйклмнопрстуфхцчшщъыьэюя"),
    set("αάβγδεέζηήθιίϊΐκλμνξοόπρσςτυύϋΰφχψωώ"),
]
WORD_BREAK = re.compile(r"[\s‘’“”«»–—…€°]+")
SAMPLE = 4096
CONTROL = re.compile("[\x00-\x08\x0e-\x19]")
SURROGATE = re.compile("[\ud800-\udfff]")
ACCENTED_WORD = re.compile(r"\w{0,30}[^\x00-\x7f]\w{0,30}")


def decode(data: bytes, chosen: str | None, notes: Notes) -> tuple[str, str]:
    """The text and the name of its encoding. A byte-order mark outranks the user's choice."""
    marked = next((name for mark, name in MARKS if data.startswith(mark)), None)
    encoding = marked or chosen or _detect(data)
    text = _decode(data, encoding).lstrip("\ufeff").rstrip("\x00\x1a")
    # A stray control character is dropped with its cell's tidying; many mean a binary file.
    if len(CONTROL.findall(text, 0, SAMPLE)) > 3 or SURROGATE.search(text):
        message = gettext_noop("This is not a table. Save it as CSV, TSV, XLSX, XLS or ODS.")
        raise Unreadable(note(message))
    if not chosen and encoding in CODE_PAGES and (word := ACCENTED_WORD.search(text)):
        message = gettext_noop(
            "The file does not state its encoding and was read as %(encoding)s. "
            "If “%(text)s” looks wrong, choose another."
        )
        notes.remark(note(message, encoding=encoding, text=word[0]).settled_by("encoding"))
    return text, encoding


def _decode(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        message = gettext_noop("The text is not valid %(encoding)s. Choose the file’s encoding.")
        why = note(message, encoding=encoding).at(data.count(b"\n", 0, error.start) + 1)
    except (LookupError, ValueError):
        why = note(gettext_noop("“%(encoding)s” is not a known encoding."), encoding=encoding)
    raise Unreadable(why.settled_by("encoding"))


def _detect(data: bytes) -> str:
    start = data[:SAMPLE]
    if start[1::2].count(0) > len(start) / 4:
        return "utf-16-le"
    if start[::2].count(0) > len(start) / 4:
        return "utf-16-be"
    text = data.decode("utf-8", "ignore")
    valid = len(text.encode())
    # UTF-8 with a stray byte is still UTF-8: a code page would garble all the rest.
    if valid - len(text) >= len(data) - valid:
        return "utf-8"
    return _code_page(data)


def _code_page(data: bytes) -> str:
    start = re.search(rb"[\x80-\xff]", data)
    offset = max(start.start() - 30, 0) if start else 0
    found = re.findall(rb"[A-Za-z\x80-\xff]+", data[offset : offset + 64 * SAMPLE])
    sample = b" ".join(dict.fromkeys(word for word in found if not word.isascii()))[:SAMPLE]

    def unlikeliness(page: str) -> tuple[float, float]:
        match = charset_normalizer.from_bytes(sample, cp_isolation=[page], threshold=10).best()
        if match is None:
            return math.inf, math.inf
        # Its measure of mess alone finds nothing wrong with "Dvoøák".
        words = WORD_BREAK.split(str(match).lower())
        return sum(not any(set(w) <= letters for letters in ALPHABETS) for w in words), match.chaos

    return min(CODE_PAGES, key=unlikeliness)
