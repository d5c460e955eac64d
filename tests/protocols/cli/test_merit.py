"""`simulate` and `verify` under merit."""

import json

import pytest

from protocols import engine
from protocols.cli import simulate, verify
from tests.protocols.engine.test_merit import EXAMPLE, start
from tests.support import public_data


def report(capsys, path, grants, answers="full"):
    options = ["--grants", str(grants), "--protocol", "merit", "--answers", answers]
    assert simulate.main([str(path), *options]) == 0
    return " ".join(capsys.readouterr().out.split())


@pytest.mark.parametrize(
    ("name", "grants", "value", "first_choices", "waves"),
    [
        ("paper-example.csv", 2, "5", "1 of 1", (2, 2)),
        ("glasgow-4.csv", 12, "179.2", "6 of 12", (7, 6)),
        ("glasgow-5.csv", 12, "183.2", "8 of 12", (5, 5)),
        ("glasgow-6.csv", 12, "181.1", "7 of 12", (3, 3)),
        ("lab.csv", 8, "137.3", "4 of 8", (3, 3)),
    ],
)
def test_it_agrees_with_an_independent_implementation(
    capsys, name, grants, value, first_choices, waves
):
    for answers, count in zip(("yes-no", "full"), waves, strict=True):
        text = report(capsys, public_data(name), grants, answers)
        assert f"Value: {value}," in text
        assert f"gives {first_choices} their first choice Waves: {count} " in text


def test_an_invented_campaign_in_which_a_refusal_moves_a_student_up(capsys, tmp_path):
    path = tmp_path / "pairs.csv"
    path.write_text(
        "student,topic,rank,value,acceptable\n"
        "Ada,Tides,1,90,no\nBo,Tides,1,80,yes\nBo,Moss,2,85,yes\nCy,Moss,1,70,yes\n"
    )
    text = report(capsys, path, 2)
    assert "Wave 1 Ada declines Tides Bo accepts Tides or Moss Wave 2 Cy accepts Moss" in text
    assert "Value: 150," in text
    assert "gives 2 of 2 their first choice" in text


def test_verify_says_that_a_lower_total_is_in_merit_order(capsys, tmp_path):
    played, path = engine.simulate(start(EXAMPLE), {}), tmp_path / "record.json"
    events = [*played.events, engine.closing(played.state)]
    path.write_text(json.dumps(engine.record(EXAMPLE, engine.Protocol.MERIT, events)))
    assert verify.main([str(path)]) == 0
    assert "It is in merit order" in capsys.readouterr().out
