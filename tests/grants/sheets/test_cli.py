import csv

import pytest

from grants.sheets import Options
from grants.sheets.cli import main, read_path
from tests.support import public_data


def test_preview_prints_the_pairs_and_remarks_apart(tmp_path, capsys):
    path = tmp_path / "pairs.csv"
    path.write_bytes("id;mail;sujet;rang;x\n1;Ana@X.example;Été, hiver;4;y".encode("cp1252"))
    assert main([str(path)]) == 0
    out, err = capsys.readouterr()
    assert out == 'student,topic,rank,value\nana@x.example,"Été, hiver",1,\n'
    assert "Remark: Column E (x): This column was not read." in err


def test_preview_names_the_option_that_settles_a_question(tmp_path, capsys):
    path = tmp_path / "matrix.csv"
    path.write_text(",A,B\ns1,1,2")
    assert main([str(path)]) == 1
    out, err = capsys.readouterr()
    assert out == ""
    assert "--cells ranks or --cells values" in err
    assert main([str(path), "--cells", "values", "--column", "b=ignored"]) == 0
    assert capsys.readouterr().out.splitlines()[1:] == ["s1,B,,2"]


@pytest.mark.parametrize(("name", "cause"), [("absent.csv", "No such file"), ("", "a folder")])
def test_a_path_that_is_no_file_is_a_problem(tmp_path, name, cause):
    [problem] = read_path(tmp_path / name, Options()).problems
    assert cause in str(problem)


@pytest.mark.parametrize(
    ("name", "options", "holds"),
    [
        ("long-french-excel.csv", [], "rank value"),
        ("choices-google-forms.csv", [], "rank"),
        ("choices-microsoft-forms.xlsx", [], "rank"),
        ("grid-google-forms.csv", [], "rank"),
        ("matrix-ranks.xlsx", ["--cells", "ranks"], "rank"),
        ("matrix-values.xlsx", ["--cells", "values"], "value"),
    ],
)
def test_each_real_layout_reads_as_the_same_campaign(capsys, name, options, holds):
    assert main([str(public_data("layouts") / name), *options]) == 0
    found = list(csv.DictReader(capsys.readouterr().out.splitlines()))
    expected = csv.DictReader(public_data("layouts/expected.csv").read_text("utf-8").splitlines())
    blank = {column: "" for column in ("rank", "value") if column not in holds}
    assert sorted(found, key=str) == sorted((row | blank for row in expected), key=str)


def test_the_published_pairs_tables_read_in_full():
    paths = sorted(public_data(".").glob("*.csv"))
    assert paths
    for path in paths:
        reading = read_path(path, Options(complete=True))
        rows = list(csv.DictReader(path.read_text().splitlines()))
        assert reading.problems == reading.remarks == []
        assert [(p.student, p.topic, float(p.value), p.acceptable) for p in reading.pairs] == [
            (r["student"], r["topic"], float(r["value"]), r.get("acceptable") != "no") for r in rows
        ]
