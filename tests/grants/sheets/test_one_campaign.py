"""One invented campaign in each shape that people keep: the twin of the tests on public files."""

import csv
import io

import pytest

from grants.sheets import Options
from grants.sheets.cli import main, read_path
from tests.drill import table
from tests.grants.sheets.files import xlsx

TOPICS = ["Marées et dunes", "Moss, in cities", "Frost"]
VALUES = {  # each student's topics stand in their order
    "ida@uni.example": {"Marées et dunes": 12.5, "Moss, in cities": 0},
    "omar@uni.example": {"Frost": 16.75, "Marées et dunes": 9, "Moss, in cities": 11},
    "yun@uni.example": {"Moss, in cities": 18},
}
RANKS = {who: {t: rank for rank, t in enumerate(own, 1)} for who, own in VALUES.items()}
PAIRS = [(who, t, RANKS[who][t], value) for who, own in VALUES.items() for t, value in own.items()]
SENT = "6/14/2027 10:30:00"


def as_csv(rows, encoding="utf-8", **dialect):
    out = io.StringIO()
    csv.writer(out, **dialect).writerows(rows)
    return out.getvalue().encode(encoding)


def choices(who, none):
    return [*VALUES[who], none, none][:3]


def matrix(cells, written=lambda cell: cell):
    return [
        [who, *(written(own[t]) if t in own else "" for t in TOPICS)] for who, own in cells.items()
    ]


FILES = {
    "french.csv": as_csv(
        [
            ["Candidatures reçues", "", "", ""],
            ["", "", "", ""],
            ["Courriel", "Sujet", "Rang", "Note"],
            *([w.capitalize(), f"{t} ", r, str(v).replace(".", ",")] for w, t, r, v in PAIRS),
        ],
        "cp1252",
        delimiter=";",
    ),
    "choices.csv": as_csv(
        [
            ["Timestamp", "Email Address", "1st choice", "2nd choice", "3rd choice"],
            ["6/1/2027 8:00:00", "yun@uni.example", "Frost", "", ""],  # answered again below
            *([SENT, who, *choices(who, "")] for who in VALUES),
        ]
    ),
    "questions.xlsx": xlsx(
        Answers=[
            [
                "Email",
                *(f"Which topic is your {n} choice?\n" for n in ("first", "second", "third")),
            ],
            *([who, *choices(who, "NONE")] for who in VALUES),
        ]
    ),
    "grid.csv": as_csv(
        [
            ["Timestamp", "Email Address", *(f"Order the topics [{topic}]" for topic in TOPICS)],
            *([SENT, *row] for row in matrix(RANKS, "#{} Choice".format)),
        ]
    ),
    "ranks.xlsx": xlsx(Ranks=[["", *TOPICS], *matrix(RANKS)]),
    "values.xlsx": xlsx(Values=[["The jury’s marks"], [], ["", *TOPICS], *matrix(VALUES)]),
}


@pytest.mark.parametrize("name", FILES)
def test_each_layout_reads_as_the_same_campaign(capsys, tmp_path, name):
    (tmp_path / name).write_bytes(FILES[name])
    cells = {"ranks.xlsx": ["--cells", "ranks"], "values.xlsx": ["--cells", "values"]}
    assert main([str(tmp_path / name), *cells.get(name, [])]) == 0
    _header, *found = csv.reader(capsys.readouterr().out.splitlines())
    ranked, valued = name != "values.xlsx", name in ("french.csv", "values.xlsx")
    assert sorted(found) == sorted(
        [who, topic, str(rank) if ranked else "", str(value) if valued else ""]
        for who, topic, rank, value in PAIRS
    )


def test_a_long_pairs_table_reads_in_full(tmp_path):
    rows = table.invented(students=200, topics=60, seed=3)
    reading = read_path(table.save(rows, tmp_path / "pairs.csv"), Options(complete=True))
    assert reading.problems == reading.remarks == []
    assert [(p.topic, float(p.value), p.acceptable) for p in reading.pairs] == [
        (row["topic"], float(row["value"]), table.is_acceptable(row)) for row in rows
    ]
