"""Each protocol against brute force. `World` checks at every step that promises can be kept."""

import pytest

from protocols import engine as e
from protocols.engine import SCALE, Protocol, Reply

from . import brute_force
from .campaigns import (
    PAPER,
    PAPER_CUTS,
    PUSHY,
    competition,
    random_competition,
    random_cuts,
    random_pairs,
    seeded,
)
from .world import FOR_THE_TOTAL, World


def played(competition, protocol, cuts):
    run = e.simulate(e.State.start(competition, protocol), cuts, full=False)
    return run.waves, e.best_matching(run.state)


def test_example_1_a_fixed_offer_loses_the_optimum():
    waves, matching = played(PAPER, Protocol.MAX, PAPER_CUTS)
    assert waves == [[Reply(1, (2,), True)], [Reply(2, (1,), False)], [Reply(3, (1,), False)]]
    assert matching == {1: 2}


def test_example_2_algorithm_1_finds_it():
    waves, matching = played(PAPER, Protocol.SEQUENTIAL, PAPER_CUTS)
    assert waves == [[Reply(1, (1, 2), True)], [Reply(2, (2, 1), False)], [Reply(2, (2,), True)]]
    assert matching == {1: 1, 2: 2}


@pytest.mark.parametrize("protocol", Protocol)
def test_a_grant_stays_unused_where_one_more_pair_would_lower_the_total(protocol):
    section_4 = competition(2, (1, 2, 1, 3), (1, 1, 2, 1), (2, 2, 1, 1))
    assert played(section_4, protocol, {})[1] == {1: 2}


@pytest.mark.parametrize("protocol", Protocol)
def test_a_gain_of_zero_is_taken_and_a_tie_goes_to_the_earlier_student(protocol):
    assert played(competition(2, (9, 1, 1, 0), (4, 1, 1, 0)), protocol, {})[1] == {9: 1}


@pytest.mark.parametrize("protocol", Protocol)
def test_a_competition_without_students_ends_at_once(protocol):
    assert played(competition(3), protocol, {}) == ([], {})


def test_max_sum_gives_a_topic_freed_by_a_refusal_to_one_who_accepted():
    campaign = competition(2, (1, 1, 1, 5), (1, 2, 1, 1), (2, 1, 1, 9), (3, 1, 1, 3))
    assert played(campaign, Protocol.MAX_SUM, {2: 0})[1] == {1: 1}


def test_safe_waits_for_an_answer_that_could_push_a_student_out():
    state = e.State.start(PUSHY, Protocol.SAFE)
    assert e.decide(state) == {1: (1, 2)}
    state = state.after(e.Offered(0, {1: (1, 2)}))
    assert e.decide(state) == {}
    assert e.decide(state.after(e.Accepted(1))) == {2: (1,)}
    assert e.decide(state.after(e.Declined(1, 1))) == {1: (1,), 3: (2,)}


@pytest.mark.parametrize("protocol", [Protocol.SAFE, Protocol.SEQUENTIAL])
def test_the_result_is_optimal_with_answers_in_any_order(protocol):
    for random in seeded(400):
        world = World(random, protocol).play()
        assert world.value() == world.best()


@pytest.mark.parametrize("protocol", [Protocol.SAFE, Protocol.SEQUENTIAL])
def test_withdrawals_added_grants_and_missed_answers_do_not_lose_the_optimum(protocol):
    for random in seeded(400):
        world = World(random, protocol)
        world.play(*random.choices([world.leave, world.add_grant], k=3), race=True)
        assert world.value() == world.best()
        assert e.guarantee(world.state) is e.Guarantee.OPTIMAL


@pytest.mark.parametrize("protocol", [Protocol.SAFE, Protocol.SEQUENTIAL])
def test_after_arbitrary_promises_the_result_is_the_best_that_keeps_them(protocol):
    for random in seeded(400):
        world = World(random, protocol)
        lucky = random.choice(brute_force.matchings(world.competition, world.listed()))
        for pair in lucky[: random.randint(1, 3)]:
            offer = random.choice([world.state.list_of(pair.student), (pair.topic,)])
            world.happen(e.Offered(0, {pair.student: offer}))
        world.binding = set(world.promises)
        world.play(*random.choices([world.leave, world.add_grant], k=2), race=True)
        assert world.value() == world.best(keeping=world.binding)


@pytest.mark.parametrize(("protocol", "plain"), [(Protocol.MAX, False), (Protocol.MAX_SUM, True)])
def test_max_and_max_sum_reach_half_of_the_best(protocol, plain):
    fell_short = 0
    for random in seeded(400):
        world = World(random, protocol, random_competition(random, plain=plain)).play()
        assert e.guarantee(world.state) is e.Guarantee.HALF
        assert 2 * world.value() >= world.best()
        fell_short += world.value() < world.best()
    assert fell_short


@pytest.mark.parametrize("protocol", [Protocol.SAFE, Protocol.SEQUENTIAL])
def test_campaigns_too_large_for_brute_force_agree_with_min_cost_flow(protocol):
    """Nearly every place gets taken, which makes paths longer than any small campaign has."""
    for random in seeded(15):
        topics = tuple(e.Topic(t, random.choice((1, 1, 2)), t % 10) for t in range(30))
        pairs = tuple(p for s in range(60) for p in random_pairs(random, s, topics, range(50), 2))
        caps = dict.fromkeys(range(5), 3)
        campaign = e.Competition(random.randint(20, 36), tuple(range(60)), topics, caps, pairs)
        start, cuts = e.State.start(campaign, protocol), random_cuts(random, campaign)
        matching = e.best_matching(e.simulate(start, cuts).state)
        assert e.value_of(start, matching) == e.best_possible(start, cuts)


def due_by_brute_force(world):
    campaign, protocol, promised = world.competition, world.state.protocol, world.promised()
    first = not any(isinstance(event, e.Offered) for event in world.events)
    at_once = protocol is Protocol.ROLLING or (protocol is Protocol.MAX_SUM and first)
    if world.state.closed or (world.open and not at_once):
        return {}
    grants = campaign.grants if at_once else min(campaign.grants, len(world.promises) + 1)
    listed = [pair for pair in world.listed() if pair.student not in world.promises]
    listed.sort(key=lambda pair: pair.rank)
    if protocol is Protocol.MAX:
        listed = [p for p in listed if brute_force.matchings(campaign, required=[*promised, p])]
        listed.sort(key=lambda pair: -brute_force.weight(campaign, [pair]))
        return {pair.student: (pair.topic,) for pair in listed[:1]}
    chosen = brute_force.best_students(campaign, listed, promised, grants=grants)
    return {s: tuple(p.topic for p in listed if p.student == s) for s in chosen - {*world.promises}}


@pytest.mark.parametrize("protocol", FOR_THE_TOTAL)
def test_each_decision_is_the_one_that_the_rule_defines(protocol):
    for random in seeded(200):
        world = World(random, protocol).wander()
        if world.state.protocol is not Protocol.SAFE:
            assert e.decide(world.state) == due_by_brute_force(world)


def test_the_final_matching_is_the_most_valuable_then_the_kindest():
    def merit(pairs):
        return brute_force.value(pairs), -sum(pair.rank for pair in pairs)

    for random in seeded(500):
        world = World(random, Protocol.ROLLING).wander()
        if world.state.closed:
            continue
        for with_open, pairs in [(False, world.accepted()), (True, world.promised())]:
            found = tuple(world.pairs_of(e.best_matching(world.state, with_open=with_open)))
            possible = brute_force.matchings(world.competition, required=pairs)
            assert set(found) in map(set, possible)
            assert merit(found) == max(map(merit, possible))


def test_what_if_shows_what_each_answer_would_bring():
    state = e.State.start(PAPER, Protocol.SEQUENTIAL)
    state = state.after(e.Offered(0, {1: (1, 2)}), e.Accepted(1), e.Offered(2, {2: (2, 1)}))
    assert e.what_if(state, 2) == {"accept": {}, "decline": {2: (2,)}, "withdraw": {3: (1, 2)}}
    assert state.open == {2: (2, 1)}


@pytest.mark.parametrize("protocol", [Protocol.SAFE, Protocol.SEQUENTIAL, Protocol.MAX])
def test_a_ten_thousandth_counts_among_50_000_students_at_the_highest_value(protocol, crowd):
    start = e.State.start(crowd, protocol)
    matching = e.best_matching(e.simulate(start, {}).state)
    assert matching.keys() == {0, 49_999}
    assert e.value_of(start, matching) == e.best_possible(start) == 20_000 * SCALE - 1


@pytest.fixture(scope="module")
def crowd():
    """The last student is better than the first by the least that two values can differ."""
    students, top = range(50_000), 10_000 * SCALE
    pairs = [e.Pair(s, s % 2, 1, top - (s != students[-1])) for s in students]
    return e.Competition(2, tuple(students), (e.Topic(0), e.Topic(1)), pairs=tuple(pairs))


def test_a_path_through_50_000_students_is_priced_exactly():
    """The newcomer would push each of the others off a topic of the highest value."""
    count, top = 49_999, 10_000 * SCALE
    pairs = [
        e.Pair(s, s + step, 1, top - 1 if step == 0 else 0) for s in range(count) for step in (0, 1)
    ]
    everyone = tuple(range(count + 1))
    topics = tuple(map(e.Topic, everyone))
    chain = e.Competition(count + 1, everyone, topics, pairs=(*pairs, e.Pair(count, 0, 1, top)))
    offered = e.Offered(0, {s: (s, s + 1) for s in range(count)})
    state = e.State.start(chain, Protocol.SAFE).after(offered, *map(e.Accepted, range(count)))
    assert e.decide(state) == {}
    assert e.explain(state, {count: (0,)})[count].gain == top - count * (top - 1)


def test_a_full_tie_in_the_final_matching_does_not_depend_on_who_answered_first():
    twins = competition(2, (1, 1, 1, 5), (1, 2, 1, 5), (2, 1, 1, 5), (2, 2, 1, 5))
    offered = e.State.start(twins, Protocol.SAFE).after(e.Offered(0, {1: (1, 2), 2: (1, 2)}))
    for first, second in ((1, 2), (2, 1)):
        state = offered.after(e.Accepted(first), e.Accepted(second))
        assert e.best_matching(state) == {1: 1, 2: 2}
