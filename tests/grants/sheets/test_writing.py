import csv
import io
import zipfile
from decimal import Decimal

import pytest
from python_calamine import CalamineWorkbook

from grants.sheets import read, write_csv, write_xlsx

FORMULAS = ["=1+1", "\t=1+1", " =1+1", "\r=1+1", "+33 1", "-x", "@SUM(A1)"]
AWKWARD = ["Šťastná", "'=1+1", "'tis", "007", 'a "b", c; d', "<r>x & y</r>", "_x0041_", "{=A1}"]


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
    assert cells == ["'" + text for text in ["=a", *FORMULAS]]


def test_csv_keeps_zero_apart_from_blank():
    data = write_csv("abcd", [[Decimal(0), None, Decimal("1E+2"), Decimal("-1.5")]])
    assert data.splitlines()[1] == b"0,,100,-1.5"


def test_xlsx_holds_numbers_and_text_but_no_formula():
    data = write_xlsx("abcd", [["=1+1", Decimal("2.5"), None, 0]])
    sheet = CalamineWorkbook.from_filelike(io.BytesIO(data)).get_sheet_by_index(0)
    assert sheet.to_python()[1] == ["=1+1", 2.5, "", 0]
    assert b"<f>" not in zipfile.ZipFile(io.BytesIO(data)).read("xl/worksheets/sheet1.xml")
