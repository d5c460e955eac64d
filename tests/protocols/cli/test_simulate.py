import json
import subprocess
import sys
from pathlib import Path

import pytest

from protocols.cli.simulate import main
from tests.support import public_data

ROOT = Path(__file__).parents[3]
TABLE = """student,topic,rank,value,acceptable
Ana,Tides,1,6,yes
Ana,Éclairs,1,9.5,yes
Ben,Éclairs,1,8,yes
Ben,Tides,2,7,no
Chloé,Tides,1,0,no
"""


@pytest.fixture
def run(tmp_path, capsys):
    def run(table, *options):
        path = tmp_path / "pairs.csv"
        path.write_text(table, "utf-8")
        return main([str(path), *options]), *capsys.readouterr()

    return run


def test_json_holds_the_waves_and_the_matching(run):
    status, out, err = run(TABLE, "--grants", "2", "--protocol", "sequential", "--json")
    assert (status, err) == (0, "")
    assert json.loads(out) == {
        "protocol": "sequential",
        "grants": 2,
        "value": "14",
        "best_possible": "14",
        "waves": [
            [{"student": "Ana", "topics": ["Tides", "Éclairs"], "accepted": True}],
            [{"student": "Ben", "topics": ["Éclairs", "Tides"], "accepted": False}],
            [{"student": "Ben", "topics": ["Éclairs"], "accepted": True}],
        ],
        "matching": [{"student": "Ana", "topic": "Tides"}, {"student": "Ben", "topic": "Éclairs"}],
    }


def test_the_report_says_how_far_a_protocol_falls_short_and_why(run):
    status, out, _ = run(TABLE, "--grants", "2", "--protocol", "max")
    assert status == 0
    assert "Wave 2\n  Ben declines Tides\n" in out
    assert "Ana: Éclairs (rank 1, value 9.5)" in out
    assert "9.5, which is 4.5 below the best possible, 14" in out
    assert "1 unused: those still waiting want only topics or supervisors that are full" in out


@pytest.mark.parametrize(
    ("grants", "said"),
    [("0", "No offer can be made: there are no grants."), ("9", "2 of 9 filled")],
)
def test_no_grants_or_too_many_end_in_a_clear_state(run, grants, said):
    status, out, _ = run(TABLE, "--grants", grants)
    assert status == 0
    assert said in out
    assert "Protocol: safe" in out


def test_places_and_caps_are_read(run):
    table = """student,topic,rank,value,places,supervisor,supervisor_cap
        a,Shut,1,9,0,Kim,
        b,Wide,1,8,3,Lee,2
        c,Wide,1,7,3,Lee,2
        d,Other,1,6,,Lee,2
        e,Barred,1,5,,Max,0
        f,Free,1,1,,,"""
    matching = json.loads(run(table, "--grants", "6", "--json")[1])["matching"]
    assert [row["student"] for row in matching] == ["b", "c", "f"]


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("student,topic,rank,value\n", "no rows under the header"),
        ("student,topic,rank\na,t,1", "“value” is missing"),
        ("student,topic,rank,value\na,t,1,-2", "Row 2, column D"),
        (TABLE.replace("9.5,yes", "9.5,no"), "Row 2: Ana would accept “Tides” but not “Éclairs”"),
        (TABLE + "Chloé,Éclairs,2,1,yes", "Row 7: Chloé would accept “Éclairs” but not “Tides”"),
    ],
)
def test_a_bad_table_is_refused_with_its_cause(run, table, cause):
    status, out, err = run(table, "--grants", "1")
    assert (status, out) == (1, "")
    assert cause in err


@pytest.mark.parametrize("grants", ["-1", "1.5", "two", "9" * 5000])
def test_grants_must_be_a_whole_number(run, capsys, grants):
    with pytest.raises(SystemExit, match="2"):
        run(TABLE, "--grants", grants)
    assert "give a whole number" in capsys.readouterr().err


def test_the_commands_load_no_django():
    code = (
        "import sys, protocols.cli.simulate, protocols.cli.verify; print('django' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT).strip() == b"False"


PROTOCOLS = ["max", "sequential", "max-sum", "safe", "rolling"]
# Found by an independent implementation: grants, the best value, those that fall short of it,
# and each protocol's waves with yes/no answers and with full ones.
REFERENCE = {
    "paper-example": (2, "7", {"max": "5"}, [3, 3, 2, 2, 2], [3, 3, 2, 2, 2]),
    "glasgow-4": (12, "190", {"max": "189"}, [24, 45, 34, 20, 19], [20, 21, 10, 6, 6]),
    "glasgow-5": (12, "187.4", {}, [25, 43, 32, 10, 10], [22, 23, 12, 5, 4]),
    "glasgow-6": (12, "188.6", {"max": "188"}, [17, 26, 15, 5, 5], [16, 17, 6, 3, 3]),
    "wpi-2017": (100, "71.7259", {"max": "71.7119"}, [164, 186, 87, 13, 8], [151, 160, 61, 9, 6]),
    "assign100": (100, "9795", {"max": "9578"}, [100, 100, 1, 1, 1], [100, 100, 1, 1, 1]),
    "lab": (8, "142.9", {}, [12, 21, 14, 8, 8], [11, 12, 5, 4, 3]),
    "school": (
        150,
        "2519.1",
        {"max": "2512.9", "max-sum": "2518.6", "rolling": "2518.6"},
        [248, 436, 287, 23, 21],
        [221, 241, 92, 5, 5],
    ),
}


@pytest.mark.parametrize("answers", ["yes-no", "full"])
@pytest.mark.parametrize("protocol", PROTOCOLS)
@pytest.mark.parametrize("name", REFERENCE)
def test_published_campaigns_give_the_reference_figures(capsys, name, protocol, answers):
    grants, best, short, yes_no, full = REFERENCE[name]
    options = ["--grants", str(grants), "--protocol", protocol, "--answers", answers, "--json"]
    assert main([str(public_data(f"{name}.csv")), *options]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["value"], found["best_possible"]) == (short.get(protocol, best), best)
    waves = (full if answers == "full" else yes_no)[PROTOCOLS.index(protocol)]
    assert len(found["waves"]) <= waves if protocol == "safe" else len(found["waves"]) == waves
