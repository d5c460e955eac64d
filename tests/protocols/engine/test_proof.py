import json
from collections import Counter

import pytest

from protocols import engine as e
from protocols.engine import SCALE, Protocol
from protocols.engine.solvers.matcher import Matcher

from . import brute_force
from .campaigns import PAPER, PAPER_CUTS, competition, seeded
from .world import World


def record_of(world):
    return json.loads(json.dumps(e.record(world.launched, world.protocol, world.events)))


@pytest.fixture
def record():
    """Example 2, closed: offered, accepted, offered, declined, offered, accepted, closed."""
    played = e.simulate(e.State.start(PAPER, Protocol.SEQUENTIAL), PAPER_CUTS)
    return e.record(PAPER, Protocol.SEQUENTIAL, [*played.events, e.Closed({1: 1, 2: 2})])


@pytest.mark.parametrize("protocol", Protocol)
def test_any_run_replays_and_is_judged_against_brute_force(protocol):
    for random in seeded(150):
        world = World(random, protocol).wander()
        verdict = e.verify(record_of(world))
        assert (verdict.problem, verdict.closed) == (None, world.state.closed)
        assert verdict.value == world.value()
        pairs = {*world.listed(), *world.promised()}
        assert verdict.best_possible == brute_force.best_value(world.competition, pairs)
        assert e.Verdict.from_json(verdict.to_json()) == verdict


def test_the_best_value_does_not_come_from_the_engines_solver(monkeypatch):
    monkeypatch.delattr(Matcher, "__init__")
    assert e.best_possible(e.State.start(PAPER, Protocol.SAFE)) == 9 * SCALE


def test_a_fault_in_the_engines_solver_shows_in_the_verdict(monkeypatch):
    monkeypatch.setattr(Matcher, "moves", lambda self, node: iter(()))
    played = e.simulate(e.State.start(PAPER, Protocol.SEQUENTIAL), PAPER_CUTS)
    verdict = e.verify(e.record(PAPER, Protocol.SEQUENTIAL, played.events))
    assert (verdict.value, verdict.best_possible, verdict.optimal) == (5 * SCALE, 7 * SCALE, False)


def edit(data, path, new):
    for key in path[:-1]:
        data = data[key]
    data[path[-1]] = new


@pytest.mark.parametrize(
    ("path", "new", "named"),
    [
        (("competition", "pairs", 5, 3), "9", "At step 1 the rule gives student 1 another offer"),
        (("competition", "grants"), 1, "At step 3 the rule gives student 2 another offer"),
        (("protocol",), "max", "Recorded topics: 1, 2. By the rule: 2."),
        (("events", 2, "offers", 0, "student"), 3, "At step 3 the rule gives student 3"),
        (("events", 4, "offers", 0, "topics"), [1], "Recorded topics: 1. By the rule: 2."),
        (("events", 4, "seen"), 3, "offers of step 5 were decided on an outdated state"),
        (("events", 3, "kind"), "accepted", "At step 5 the rule gives student 2"),
        (("events", 6, "matching", 0, "topic"), 2, "Step 7 cannot happen"),
        (("events", 1, "student"), True, "Step 2 cannot be read. Field “student”: True"),
        (("competition", "pairs", 0, 3), "1e3", "Field “pairs”: Entry 1: '1e3' is not"),
        (("events", 6, "matching", 1, "student"), 1, "Two entries have the same “student”"),
        (("version",), 2, "Only records of version 1"),
    ],
)
def test_an_edit_is_caught_and_named(record, path, new, named):
    assert e.verify(record).optimal
    edit(record, path, new)
    verdict = e.verify(record)
    assert named in str(verdict.problem)
    assert not verdict.optimal
    assert e.Verdict.from_json(verdict.to_json()) == verdict


@pytest.mark.parametrize(
    ("topic", "named"), [(2, "worse ranks"), (3, "is worth 4, but those who accepted can reach 5")]
)
def test_a_result_that_keeps_the_promises_but_is_not_the_best_is_caught(topic, named):
    campaign = competition(1, (1, 1, 1, 5), (1, 2, 2, 5), (1, 3, 3, 4))
    events = [e.Offered(0, {1: (1, 2, 3)}), e.Accepted(1), e.Closed({1: topic})]
    assert named in str(e.verify(e.record(campaign, Protocol.SAFE, events)).problem)


def paths(data, path=()):
    children = data.items() if isinstance(data, dict) else enumerate(data)
    for key, child in children:
        yield (*path, key)
        if isinstance(child, dict | list):
            yield from paths(child, (*path, key))


def test_any_damage_gets_a_verdict():
    junk = [None, True, -1, 0, 1, 3, 2**31, 2**63, -(2**63), 1.5, "", "7", "-1", "%s", [], [1], {}]
    replayed = Counter()
    for random in seeded(400):
        record = record_of(World(random, random.choice(list(Protocol))).wander())
        edit(record, random.choice(list(paths(record))), random.choice(junk))
        verdict = e.verify(record)
        assert str(verdict.problem) if verdict.problem else verdict.value <= verdict.best_possible
        replayed[verdict.problem is None] += 1
    assert replayed[False] > replayed[True] > 0
