from random import Random

import pytest

from protocols import engine as e
from protocols.engine import Protocol

from . import brute_force
from .campaigns import random_competition, random_cuts

TWO_TOPICS = e.Competition(
    grants=1,
    students=(1, 2),
    topics=(e.Topic(1), e.Topic(2)),
    pairs=(e.Pair(1, 1, 1, 3), e.Pair(1, 2, 2, 9), e.Pair(2, 1, 1, 5)),
)


@pytest.mark.parametrize("protocol", Protocol)
def test_runs_with_answers_in_advance_replay_and_keep_their_guarantee(protocol):
    random, narrowed = Random(11), 0
    for _ in range(60):
        competition = random_competition(random)
        truth, share = random_cuts(random, competition), random.choice([0.5, 1])
        early = [student for student in competition.students if random.random() < share]
        played = e.simulate(e.State.start(competition, protocol), truth, in_advance=early)
        narrowed += any(isinstance(event, e.Narrowed) for event in played.events)

        verdict = e.verify(e.record(competition, protocol, played.events))
        assert verdict.problem is None
        assert not {reply.student for wave in played.waves for reply in wave} & set(early)
        if protocol in (Protocol.SAFE, Protocol.SEQUENTIAL):
            wanted = [
                pair
                for pair in competition.pairs
                if pair.rank <= truth[pair.student] and pair.value >= competition.least_value
            ]
            assert verdict.value == brute_force.best_value(competition, wanted)
    assert narrowed > 10


def test_a_shorter_list_outdates_only_the_offers_to_its_student():
    state = e.State.start(TWO_TOPICS, Protocol.SAFE)
    assert e.decide(state) == {1: (1, 2)}
    assert e.decide(state.after(e.Narrowed(1, 1))) == {2: (1,)}
    assert not e.still_valid({1: (1, 2)}, [e.Narrowed(1, 1)])
    assert e.still_valid({1: (1, 2)}, [e.Narrowed(2, 1)])


@pytest.mark.parametrize(
    "events",
    [
        [e.Narrowed(1, 0)],
        [e.Narrowed(3, 1)],
        [e.Narrowed(1, 1), e.Narrowed(1, 2)],
        [e.Withdrew(1), e.Narrowed(1, 1)],
        [e.Offered(0, {1: (1, 2)}), e.Narrowed(1, 1)],
    ],
    ids=["to nothing", "of nobody", "longer again", "after leaving", "under a promise"],
)
def test_a_list_that_cannot_be_shortened_so(events):
    state = e.State.start(TWO_TOPICS, Protocol.SAFE).after(*events[:-1])
    with pytest.raises(e.Refused):
        state.after(events[-1])


def test_answers_in_advance_save_waves_in_a_forecast_and_cost_no_value():
    state = e.State.start(TWO_TOPICS, Protocol.SAFE)
    asked = {"leave": 0.3, "raise_bar": 0.3, "runs": 40, "seed": 1, "only": [Protocol.SAFE]}
    none, half, everyone = (
        next(p for p in e.forecast(state, in_advance=share, **asked) if p.values)
        for share in (0, 0.5, 1)
    )
    assert none.values == half.values == everyone.values
    assert sum(none.waves) > sum(half.waves) > sum(everyone.waves) == 0
