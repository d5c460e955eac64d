import csv
import io
import zipfile
from decimal import Decimal

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from python_calamine import CalamineWorkbook

from grants.sheets import read, write_csv, write_xlsx
from grants.sheets.text import unguard

FORMULAS = ["=1+1", "\t=1+1", " =1+1", "\r=1+1", "+33 1", "-x", "@SUM(A1)"]
AWKWARD = ["Šťastná", "'=1+1", "'tis", "007", 'a "b", c; d', "<r>x & y</r>", "_x0041_", "{=A1}"]
AWKWARD += ["Ana;=1+1;", "a; '-b"]


@pytest.mark.parametrize("write", [write_csv, write_xlsx])
def test_text_and_numbers_come_back_the_same(write):
    texts = FORMULAS + AWKWARD
    rows = [[f"s{n}", text, Decimal("1.125")] for n, text in enumerate(texts)]
    reading = read(write(["student", "topic", "value"], rows), "export")
    assert [pair.topic for pair in reading.pairs] == [text.strip() for text in texts]
    assert {pair.value for pair in reading.pairs} == {Decimal("1.125")}


def test_csv_is_marked_as_utf8_and_holds_no_formula():
    data = write_csv(["=a"], [[text] for text in FORMULAS])
    assert data.startswith(b"\xef\xbb\xbf")
    cells = [cell for [cell] in csv.reader(io.StringIO(data.decode("utf-8-sig"), newline=""))]
    assert [cell[0] + cell.replace("'", "") for cell in cells] == [
        "'" + text for text in ["=a", *FORMULAS]
    ]


@settings(derandomize=True, deadline=None, max_examples=300)
@given(st.lists(st.text("a=+-@'\" ,;|\t\n\r", max_size=7), min_size=2, max_size=3))
@example(["s1", "Ana;=1+1;"])
def test_csv_holds_no_formula_whichever_separator_is_assumed(texts):
    written = write_csv(["a"], [texts]).decode("utf-8-sig")
    for separator in ",;\t|":
        rows = list(csv.reader(io.StringIO(written, newline=""), delimiter=separator))
        assert not [cell for row in rows for cell in row if cell.strip().startswith(tuple("=+-@"))]
        if separator == ",":
            assert list(map(unguard, rows[1])) == texts


def test_csv_keeps_zero_apart_from_blank():
    data = write_csv("abcd", [[Decimal(0), None, Decimal("1E+2"), Decimal("-1.5")]])
    assert data.splitlines()[1] == b"0,,100,-1.5"


def test_xlsx_holds_numbers_and_text_but_no_formula():
    data = write_xlsx("abcd", [["=1+1", Decimal("2.5"), None, 0]])
    sheet = CalamineWorkbook.from_filelike(io.BytesIO(data)).get_sheet_by_index(0)
    assert sheet.to_python()[1] == ["=1+1", 2.5, "", 0]
    assert b"<f>" not in zipfile.ZipFile(io.BytesIO(data)).read("xl/worksheets/sheet1.xml")
