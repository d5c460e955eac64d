import json
import re

import pytest
import typst

from grants import pdf
from grants.pdf import setting
from tests.pdfs import WORLD_NAMES, shaped_text

NAMES = [
    *WORLD_NAMES,
    *["Eliška Šťastná", "Nguyễn Thị Hường", "Νίκος Παπαδόπουλος", "Олена Їжакевич", "山田 さくら"],
    *["สมชาย", "রবীন্দ্রনাথ", "முருகன்", "ሰላም", "ნინო", "Արամ", "علی\u200cرضا"],
]


@pytest.mark.parametrize("style", ["body", "strong"])
def test_the_layout_finds_a_glyph_for_every_character_that_we_call_printable(style):
    assert not pdf.unprintable("".join(NAMES))
    blocks = [pdf.text(name, style) for name in NAMES]
    data = json.dumps({"title": "Names", "language": "en", "blocks": blocks})
    options = {"font_paths": setting._fonts(), "pdf_standards": "ua-1", "timestamp": 0}
    # This standard refuses a document with a missing glyph.
    assert typst.compile(setting.LAYOUT, sys_inputs={"document": data}, **options)


def test_right_to_left_names_keep_their_places_in_a_sentence():
    sentence = pdf.fill(
        "The jury gives %(a)s %(b)s 12 days to answer", a="محمد بن علي", b="דנה לוי"
    )
    words = shaped_text(pdf.build("", [pdf.text(sentence)]), "-bbox")
    left_edges = {word: float(x) for x, word in re.findall(r'xMin="([\d.]+)"[^>]*>([^<]+)', words)}
    arabic, hebrew, number = (
        next(x for word, x in left_edges.items() if sign in word) for sign in ("ب", "ד", "12")
    )
    assert arabic < hebrew <= number


@pytest.mark.parametrize(
    "words", ['#panic("x")', "*a* _b_ $c$ @d <e> \\ ] -- 'f' ~ // g", "= heading"]
)
def test_text_is_never_markup(words):
    blocks = [pdf.text(words), pdf.facts([("1", words)]), pdf.table([1], [[words]], ["2"])]
    assert shaped_text(pdf.build(words, blocks)).count(words) == 3


def test_controls_are_left_out():
    assert shaped_text(pdf.build("", [pdf.text("A\x00n\ud800a \u202eVoss")])) == "Ana Voss"


def test_a_character_without_a_glyph_is_known_and_printed_as_its_number():
    assert pdf.unprintable("Ana \U0001f9ec\ufe0f\n") == {"\U0001f9ec"}
    assert shaped_text(pdf.build("", [pdf.text("Ana \U0001f9ec")])) == "Ana [U+1F9EC]"


def test_a_long_word_stays_in_its_column():
    content = pdf.build("", [pdf.table([1, 3], [["x" * 100, ""]], ["", ""])])
    lines = shaped_text(content).split()
    assert "".join(lines) == "x" * 100
    assert max(map(len, lines)) < 30


def test_the_same_document_has_the_same_bytes():
    assert pdf.build("A", [pdf.text("B")]) == pdf.build("A", [pdf.text("B")])
