import json
import subprocess
import sys

import pytest

from benchmarks.campaigns import Size
from benchmarks.funding import invent
from protocols import engine
from protocols.cli.simulate import main, play
from tests.support import public_data

PAIRS = """student,topic,rank,value,acceptable,topic_groups,student_groups
Ada,Tides,1,90,yes,Marine lab,
Bo,Kelp,1,85,yes,Marine lab; Coast,
Cy,Oaks,1,80,yes,Forest,
Di,Moss,1,65,yes,Forest,West
"""
HEADER = "rule,name,grants,topics,students,funds\n"
RESERVE = HEADER + "fund,School,2,,,\nfund,Reserve,1,,West,\n"
NESTED = HEADER + "fund,School,2,,,\nfund,Region,1,Forest,,\nlimit,Marine,1,Marine lab,,School\n"


@pytest.fixture
def run(tmp_path, capsys):
    def run(rules, *options, pairs=PAIRS):
        for name, table in [("pairs.csv", pairs), ("rules.csv", rules)]:
            (tmp_path / name).write_text(table, "utf-8")
        status = main([f"{tmp_path}/pairs.csv", "--rules", f"{tmp_path}/rules.csv", *options])
        return status, *capsys.readouterr()

    return run


@pytest.mark.parametrize(
    ("rules", "protocol", "guarantee", "paid"),
    [
        (RESERVE, "rolling", "none", {"Ada": "School", "Bo": "School", "Di": "Reserve"}),
        (NESTED, "safe", "optimal", {"Ada": "School", "Cy": "Region", "Di": "School"}),
        (HEADER + "fund,School,1,,,", "safe", "optimal", {"Ada": "School"}),
    ],
)
def test_json_names_the_default_protocol_its_guarantee_and_each_fund(
    run, rules, protocol, guarantee, paid
):
    status, out, err = run(rules, "--json")
    found = json.loads(out)
    assert (status, err, found["grants"]) == (0, "", len(paid))
    assert (found["protocol"], found["guarantee"]) == (protocol, guarantee)
    assert {row["student"]: row["fund"] for row in found["matching"]} == paid


def test_the_report_names_who_pays_and_the_fund_or_limit_that_leaves_a_grant_unused(run):
    out = run(RESERVE, pairs=PAIRS.replace("65,yes", "65,no"))[1]
    assert "Ada: Tides (rank 1, value 90, paid by School)" in out
    assert "1 unused in Reserve: no student is left that it may pay for" in out
    out = run(NESTED.replace("School,2", "School,3"))[1]
    assert "1 unused in School: those still waiting want only" in out
    assert "its limit (Marine)" in out


@pytest.mark.parametrize(
    ("rules", "protocol", "cause"),
    [
        (RESERVE, "safe", "“Reserve” names students"),
        (
            HEADER + "fund,School,2,,,\nfund,Region,1,Coast,,\nlimit,Marine,1,Marine lab,,",
            "sequential",
            "“Region” covers only some of the topics of “Marine”",
        ),
        (NESTED, "max", "max is for one open fund"),
        (NESTED, "max-sum", "max-sum is for one open fund"),
        (RESERVE.replace("West", "East"), "rolling", "Row 3, column E"),
        (NESTED.replace(",,School", ",,City"), "safe", "“City” is unknown"),
        (RESERVE.replace("Reserve,1", "Reserve,0"), "rolling", "at least one grant"),
    ],
)
def test_a_refusal_names_its_cause(run, rules, protocol, cause):
    status, out, err = run(rules, "--protocol", protocol)
    assert (status, out) == (1, "")
    assert cause in err


def test_too_many_pairs_are_refused_where_rules_cross(run, monkeypatch):
    monkeypatch.setattr("protocols.engine.inputs.suiting.MAX_CROSSING_PAIRS", 3)
    assert "at most 3 student/topic pairs. There are 4." in run(RESERVE)[2]
    assert run(NESTED)[0] == 0


def test_rules_take_the_place_of_the_number_of_grants(run, capsys):
    with pytest.raises(SystemExit, match="2"):
        run(RESERVE, "--grants", "3")
    assert "not allowed with" in capsys.readouterr().err


# Found by an independent implementation: the best value, rolling's, and the waves of safe,
# sequential and rolling.
REFERENCE = [
    ("nested 60 40 8", 142.3, 142.3, (6, 13, 4)),
    ("nested 250 150 40", 671.2, 671.2, (5, 56, 4)),
    ("nested 1000 600 150", 2513.2, 2512.7, (7, 241, 5)),
    ("crossing 60 40 8", 138.5, 138.5, (3,)),
    ("crossing 250 150 40", 662, 661.5, (4,)),
    ("crossing 1000 600 150", 2482.6, 2482.5, (4,)),
]


@pytest.mark.parametrize(("campaign", "best", "rolling", "waves"), REFERENCE)
def test_the_reference_campaigns_give_the_reference_figures(
    tmp_path, capsys, campaign, best, rolling, waves
):
    maker = public_data("../make_funding.py")
    subprocess.run([sys.executable, "-B", maker, *campaign.split(), "1", tmp_path], check=True)
    protocols = ["safe", "sequential", "rolling"][-len(waves) :]
    for protocol, count in zip(protocols, waves, strict=True):
        options = ["--rules", f"{tmp_path}/rules.csv", "--protocol", protocol, "--json"]
        assert main([f"{tmp_path}/pairs.csv", *options]) == 0
        found = json.loads(capsys.readouterr().out)
        assert (float(found["best_possible"]), len(found["waves"])) == (best, count)
        ties = 0.25 if "crossing" in campaign else 0  # several batches may be the best
        expected = rolling if protocol == "rolling" else best
        assert float(found["value"]) == pytest.approx(expected, abs=ties)


@pytest.mark.parametrize(
    ("crossing", "protocol"), [(False, "safe"), (False, "sequential"), (True, "rolling")]
)
def test_an_invented_school_passes_the_independent_check(tmp_path, capsys, crossing, protocol):
    """The twin of the test above, which needs no outside data."""
    files = invent(tmp_path, Size(250, 150, 40), crossing=crossing)
    assert (
        main([str(files.pairs), "--rules", str(files.rules), "--protocol", protocol, "--json"]) == 0
    )
    found, rehearsal = json.loads(capsys.readouterr().out), files.read()
    played = play(rehearsal, engine.Protocol(protocol), full=True).played
    events = [*played.events, engine.closing(played.state)]
    verdict = engine.verify(engine.record(rehearsal.competition, protocol, events))
    assert (verdict.problem, str(engine.to_decimal(verdict.value))) == (None, found["value"])
    assert crossing or (verdict.optimal and found["value"] == found["best_possible"])
