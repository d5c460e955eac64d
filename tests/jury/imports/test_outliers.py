import pytest

from jury.imports.selectors import preview_of
from tests.jury.imports.uploading import problems, start
from tests.support import public_data


def doubted(upload):
    assert problems(upload) == []
    return [(n.row, n.column) for n in preview_of(upload).remarks if "far above" in n.text]


@pytest.mark.parametrize(
    ("values", "cells"),
    [("12 155 14", [(3, "D")]), ("12 15.5 14", []), ("0 0 0 0 1 2", []), ("1 100", [])],
)
def test_a_lost_decimal_mark_gets_a_remark_and_no_refusal(campaign, chair, values, cells):
    rows = [f"s{n},ice,1,{value}" for n, value in enumerate(values.split())]
    assert doubted(start(chair, campaign, "\n".join(["student,topic,rank,value", *rows]))) == cells


@pytest.mark.parametrize("name", ["paper-example", "lab", "school", "glasgow-4", "assign100"])
def test_real_data_gets_none(campaign, chair, name):
    assert doubted(start(chair, campaign, public_data(f"{name}.csv").read_bytes())) == []
