import json

import pytest

from protocols import engine as e
from protocols.engine import SCALE, Protocol

from .campaigns import PAPER, seeded
from .world import World

START = e.State.start(PAPER, Protocol.SAFE)
CHANCES = {"leave": 0.3, "raise_bar": 0.5}


def test_a_forecast_depends_on_its_seed_alone():
    first, again, other = (e.forecast(START, **CHANCES, runs=12, seed=seed) for seed in (1, 1, 2))
    assert first == again != other
    assert [e.Prospect.from_json(json.loads(json.dumps(p.to_json()))) for p in first] == first


@pytest.mark.parametrize(("leave", "value", "filled"), [(0, 9, 2), (1, 0, 0)])
def test_certain_answers_give_a_certain_result(leave, value, filled):
    done = []
    prospects = e.forecast(START, leave=leave, raise_bar=0, runs=2, seed=1, progress=done.append)
    assert done == [1, 2]
    assert [prospect.protocol for prospect in prospects] == list(Protocol)
    assert {(p.values, p.filled) for p in prospects} == {((value * SCALE,) * 2, (filled,) * 2)}


def test_mid_run_only_the_protocols_within_reach_are_played_and_who_accepted_stays():
    state = START.after(e.Offered(0, {1: (1, 2)}), e.Accepted(1))
    prospects = e.forecast(state, leave=1, raise_bar=0, runs=1, seed=1)
    assert {p.protocol: p.values for p in prospects if p.available} == dict.fromkeys(
        [Protocol.SAFE, Protocol.ROLLING, Protocol.SEQUENTIAL], (5 * SCALE,)
    )


def test_from_any_state_no_run_beats_the_best_and_an_optimal_one_meets_it():
    for random in seeded(100):
        state = World(random, random.choice(list(Protocol))).wander().state
        for prospect in e.forecast(state, **CHANCES, runs=2, seed=0):
            pairs = zip(prospect.values, prospect.best_possible, strict=True)
            assert all(value <= best for value, best in pairs)
            if prospect.protocol is state.protocol and e.guarantee(state) is e.Guarantee.OPTIMAL:
                assert prospect.values == prospect.best_possible


@pytest.mark.parametrize("bad", [{"leave": 1.1}, {"raise_bar": float("nan")}, {"runs": 0}])
def test_senseless_settings_are_refused(bad):
    with pytest.raises(e.Refused, match="chances from 0 to 1"):
        e.forecast(START, **(CHANCES | {"runs": 1, "seed": 1} | bad))
