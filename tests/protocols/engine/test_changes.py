"""Events other than offers and answers, and the guarantee that is left after them."""

from collections import Counter

import pytest

from protocols import engine as e
from protocols.engine import Guarantee, Protocol, Topic

from .campaigns import PAPER, PUSHY, competition, random_competition, seeded
from .world import FOR_THE_TOTAL, World

OFFER = e.Offered(0, {1: (1, 2)})
CLOSING = [OFFER, e.Accepted(1), e.Closed({1: 2})]


@pytest.mark.parametrize("protocol", FOR_THE_TOTAL)
def test_the_guarantee_stated_at_any_point_is_met_at_the_end(protocol):
    stated = Counter()
    for random in seeded(400):
        campaign = random_competition(random, plain=random.random() < 0.4)
        world = World(random, protocol, campaign).wander()
        guarantee = e.guarantee(world.state)
        stated[guarantee] += 1
        if not world.state.closed:
            world.play()
        elif len(world.promises) < len(world.announced):
            world.happen(e.Reopened())  # so that the oracle holds the others to their topics
        match guarantee:
            case Guarantee.OPTIMAL:
                assert world.value() == world.best()
            case Guarantee.KEEPS_PROMISES:
                assert world.value() == world.best(keeping=world.binding)
            case Guarantee.HALF:
                assert 2 * world.value() >= world.best()
    assert len(stated) > 1


def ending(campaign, protocol, *events):
    """The guarantee after these events, then the value reached and the best possible."""
    state = e.State.start(campaign, protocol).after(*events)
    if not state.closed:
        state = e.simulate(state, {}).state
    value, best = e.value_of(state, e.best_matching(state)), e.best_possible(state)
    return e.guarantee(state), value // e.SCALE, best // e.SCALE


@pytest.mark.parametrize("protocol", [Protocol.ROLLING, Protocol.MAX_SUM])
def test_a_switch_to_safe_does_not_undo_a_gamble(protocol):
    gamble = [e.Offered(0, {1: (1, 2), 2: (1,)}), e.Accepted(2), e.Declined(1, 1)]
    switch = e.Switched(Protocol.SAFE)
    assert ending(PUSHY, protocol, *gamble, switch) == (Guarantee.KEEPS_PROMISES, 8, 12)
    assert ending(PUSHY, protocol, switch) == (Guarantee.OPTIMAL, 15, 15)


def test_fewer_grants_may_leave_the_last_one_promised_to_the_second_best():
    campaign = competition(2, (1, 1, 1, 9), (1, 2, 2, 10), (2, 3, 1, 5))
    events = [e.Offered(0, {1: (1, 2), 2: (3,)}), e.Accepted(2), e.Declined(1, 1), e.GrantsSet(1)]
    assert ending(campaign, Protocol.SAFE, *events) == (Guarantee.KEEPS_PROMISES, 5, 9)


@pytest.mark.parametrize(
    ("protocol", "second", "closing", "guarantee"),
    [
        (Protocol.MAX, (2,), [], Guarantee.NONE),
        (Protocol.SEQUENTIAL, (1, 2), [e.Closed({1: 1, 2: 2})], Guarantee.KEEPS_PROMISES),
    ],
)
def test_a_student_whose_topic_is_fixed_cannot_move_to_a_freed_one(
    protocol, second, closing, guarantee
):
    campaign = competition(2, (1, 1, 1, 9), (2, 1, 1, 8), (2, 2, 1, 1))
    events = [e.Offered(0, {1: (1,)}), e.Accepted(1), e.Offered(2, {2: second}), e.Accepted(2)]
    assert ending(campaign, protocol, *events, *closing, e.Withdrew(1)) == (guarantee, 1, 8)


def test_max_loses_its_bound_with_an_offer_decided_just_before_a_topic_was_freed():
    campaign = competition(2, (1, 1, 1, 9), (2, 1, 1, 8), (2, 2, 1, 1))
    state = e.State.start(campaign, Protocol.MAX).after(e.Offered(0, {1: (1,)}), e.Accepted(1))
    late = e.Offered(state.steps, e.decide(state))
    assert e.guarantee(state.after(e.Withdrew(1))) is Guarantee.HALF
    assert e.guarantee(state.after(e.Withdrew(1), late)) is Guarantee.NONE


@pytest.mark.parametrize(
    ("campaign", "gaps"),
    [
        (PAPER, set()),
        (competition(2, (1, 1, 1, 5)), {"short-lists"}),
        (competition(1, (1, 1, 1, 5), topics=[Topic(1, 2)]), {"places"}),
        (competition(1, (1, 1, 1, 5), topics=[Topic(1, 1, 7)], caps={7: 1}), {"caps"}),
    ],
)
def test_max_sum_names_what_voids_its_bound(campaign, gaps):
    assert e.max_sum_gaps(campaign) == gaps
    guarantee = e.guarantee(e.State.start(campaign, Protocol.MAX_SUM))
    assert guarantee is (Guarantee.NONE if gaps else Guarantee.HALF)


def test_a_state_rebuilt_from_its_events_decides_the_same():
    for random in seeded(150):
        world = World(random, random.choice(list(Protocol))).wander()
        rebuilt = e.State.start(world.launched, world.protocol).after(*world.events)
        assert rebuilt.competition == world.competition
        assert e.decide(rebuilt) == e.decide(world.state)
        assert e.guarantee(rebuilt) is e.guarantee(world.state)


@pytest.mark.parametrize(
    ("events", "cause"),
    [
        ([e.Accepted(1)], "no open offer"),
        ([OFFER, e.Accepted(1), e.Declined(1, 0)], "no open offer"),
        ([OFFER, e.Declined(1, 1)], "gives up at least"),
        ([OFFER, OFFER], "holds a promise"),
        ([e.Withdrew(1), OFFER], "not from their list"),
        ([e.Offered(0, {1: (1,), 2: (1,)})], "break a promise"),
        ([e.GrantsSet(0), OFFER], "break a promise"),
        ([e.GrantsSet(-1)], "not a possible number"),
        ([e.Withdrew(1), e.Withdrew(1)], "already left"),
        ([e.Withdrew(8)], "no student 8"),
        ([e.Revoked(1)], "holds no promise"),
        ([e.StudentAdded(1, ())], "already in the run"),
        ([e.StudentAdded(8, (e.Pair(8, 5, 1, 0),))], "unknown topic 5"),
        ([e.ValueCorrected(1, 1, -1)], "out of range"),
        ([e.TopicWithdrawn(5)], "not in the run"),
        ([e.Switched(Protocol.MAX_SUM)], "cannot switch"),
        ([OFFER, e.Closed({})], "while an offer is open"),
        ([OFFER, e.Accepted(1), e.Closed({})], "break a promise"),
        ([e.Closed({1: 1})], "has not accepted"),
        ([*CLOSING, e.GrantsSet(3)], "is closed"),
        ([e.Reopened()], "not closed"),
    ],
)
def test_an_impossible_event_is_refused_and_changes_nothing(events, cause):
    state = e.State.start(PAPER, Protocol.SAFE).after(*events[:-1])
    before = repr(vars(state))
    with pytest.raises(e.Refused, match=cause):
        state.after(events[-1])
    assert repr(vars(state)) == before


def test_an_announced_topic_is_kept_when_the_run_reopens():
    state = e.State.start(PAPER, Protocol.SAFE).after(*CLOSING, e.Reopened())
    assert e.best_matching(e.simulate(state, {2: 1}).state) == {1: 2, 3: 1}
    assert e.guarantee(state) is Guarantee.KEEPS_PROMISES


@pytest.mark.parametrize(
    ("event", "valid"),
    [(e.Accepted(2), True), (e.Withdrew(2), True), (e.Withdrew(1), False), (e.GrantsSet(5), False)],
)
def test_only_other_students_answers_may_come_between_a_decision_and_its_offers(event, valid):
    assert e.still_valid(OFFER.offers, [event]) is valid
