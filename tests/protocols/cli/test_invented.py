"""Whole campaigns against a linear program: the twin of the figures on public data."""

import json

import pytest

from protocols.cli.simulate import main
from tests.drill import table

GRANTS = 12
ROWS = table.invented(students=80, topics=30, seed=5)
# The least share of the best value that each protocol promises, with places and caps.
PROMISED = {"max": 0.5, "sequential": 1, "max-sum": 0, "safe": 1, "rolling": 0}


@pytest.mark.parametrize("answers", ["yes-no", "full"])
def test_each_protocol_keeps_its_promise_at_its_pace(capsys, tmp_path, answers):
    path, best = table.save(ROWS, tmp_path / "pairs.csv"), table.best_value(ROWS, GRANTS)
    pairs = {(table.address(row["student"]), row["topic"]): row for row in ROWS}
    waves = {}
    for protocol, share in PROMISED.items():
        options = ["--grants", str(GRANTS), "--protocol", protocol, "--answers", answers, "--json"]
        assert main([str(path), *options]) == 0
        found = json.loads(capsys.readouterr().out)
        chosen = [pairs[row["student"], row["topic"]] for row in found["matching"]]
        assert all(map(table.is_acceptable, chosen))
        assert table.most_funded(chosen, GRANTS) == len(chosen)
        assert float(found["value"]) == pytest.approx(sum(float(row["value"]) for row in chosen))
        assert float(found["best_possible"]) == pytest.approx(best)
        assert float(found["value"]) >= share * best - 1e-6
        waves[protocol] = len(found["waves"])
    assert max(waves["rolling"], waves["safe"]) < waves["sequential"]
    assert waves["max-sum"] < waves["sequential"]
    assert min(waves["max"], waves["sequential"]) >= GRANTS  # one offer at a time
