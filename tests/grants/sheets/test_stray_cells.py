"""A cell far from the table must not make the reader lay out millions of empty ones."""

import struct
import subprocess
import sys

import pytest

from grants.sheets import limits, read

from .files import ods, only_problem, pairs, repacked, xlsx
from .test_formats import PAIRS, ROWS, XLS

PEAKS = """
import resource, sys
from grants.sheets import read
print(read(sys.stdin.buffer.read(), "x").problems[0])
own = [line.split()[1] for line in open("/proc/self/status") if line.startswith("VmHWM")]
print((int(*own) + resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss) // 1024)
"""


def stray_xlsx(row, column):
    return xlsx(lambda sheet: sheet.write(row - 1, column - 1, 7), Pairs=ROWS)


def stray_ods(row, column):
    return ods(
        ROWS,
        f'<table:table-row table:number-rows-repeated="{row - len(ROWS) - 1}">'
        "<table:table-cell/></table:table-row><table:table-row>"
        f'<table:table-cell table:number-columns-repeated="{column - 1}"/>'
        '<table:table-cell office:value-type="float" office:value="7"/></table:table-row>',
    )


def stray_xls(row, column):
    """The last number of the sample is moved."""
    at = max(XLS.rfind(struct.pack("<HH", *record)) for record in [(0x203, 14), (0x27E, 10)]) + 4
    return XLS[:at] + struct.pack("<HH", row - 1, column - 1) + XLS[at + 4 :]


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux bounds a process's memory.")
@pytest.mark.parametrize(
    ("make", "row", "column"),
    [
        (stray_xlsx, 1_000_000, 26),
        (stray_xlsx, 380_000, 26),
        (stray_xlsx, 110_000, 26),
        (stray_ods, 380_000, 26),
        (stray_ods, 110_000, 26),
        (stray_xls, 65_536, 256),
        (stray_xls, 39_000, 256),
    ],
)
def test_a_refusal_takes_little_memory(make, row, column):
    command = [sys.executable, "-c", PEAKS]
    done = subprocess.run(command, input=make(row, column), capture_output=True, check=True)
    problem, megabytes = done.stdout.decode().splitlines()
    assert "stray cell" in problem or f"row {row}" in problem
    assert int(megabytes) < 300


@pytest.mark.parametrize("make", [stray_xlsx, stray_ods])
def test_the_refusal_says_where_the_stray_cell_is(make):
    assert "reaches to cell Z380000" in only_problem(read(make(380_000, 26), "x"))


def test_formatting_far_from_the_table_is_no_stray_cell():
    far = b'<row r="999999"><c r="Z999999" s="0"/><c r="AA999999"></c></row></sheetData>'
    assert pairs(read(repacked(xlsx(Pairs=ROWS), b"</sheetData>", far), "x")) == PAIRS
    padding = (
        '<table:table-row table:number-rows-repeated="1048570">'
        '<table:table-cell table:number-columns-repeated="1024"/></table:table-row>'
    )
    assert pairs(read(ods(ROWS, padding), "x")) == PAIRS


def test_the_blanks_of_a_sparse_matrix_are_not_held_against_it(monkeypatch):
    monkeypatch.setattr(limits, "MAX_VOID_CELLS", 10)
    rows = [[f"s{n}", *[None] * n, 1.25] for n in range(20)]
    matrix = [["student", *(f"T{n}" for n in range(20))], *rows]
    assert len(pairs(read(xlsx(Values=matrix), "x"))) == 20
