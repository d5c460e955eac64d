"""Whatever the engine says of an offer, a student or an unused grant, brute force confirms."""

from collections import Counter

from protocols import engine as e
from protocols.engine import SCALE, Protocol, Unused, Why

from . import brute_force
from .campaigns import PAPER, seeded
from .world import FOR_THE_TOTAL, World

LEAVING = {e.Withdrew: Why.WITHDREW, e.Expired: Why.NO_ANSWER, e.Revoked: Why.REVOKED}


def test_the_last_offer_of_example_2_moves_the_first_student():
    state = e.State.start(PAPER, Protocol.SEQUENTIAL).after(
        e.Offered(0, {1: (1, 2)}), e.Accepted(1)
    )
    reason = e.explain(state, {2: (2,)})[2]
    assert reason == e.Reason(topic=2, moves=(e.Move(1, 2, 1),), gain=2 * SCALE)
    assert e.Reason.from_json(reason.to_json()) == reason


def test_each_reason_is_a_path_to_the_best_matching_with_that_student():
    lengths = Counter()
    for random in seeded(600):
        world = World(random, random.choice(FOR_THE_TOTAL))
        while offers := e.decide(world.state):
            for student, reason in e.explain(world.state, offers).items():
                check_path(world, student, offers[student], reason)
                lengths[len(reason.moves)] += 1
            world.offer()
            for _ in range(random.randint(1, 4)):
                world.answer()
    assert lengths.keys() >= {0, 1, 2}


def check_path(world, student, offer, reason):
    matching = e.best_matching(world.state) | {student: reason.topic}
    for move in reason.moves:
        assert matching[move.student] == move.source
        matching[move.student] = move.target
    offered = [p for p in world.listed() if p.student == student and p.topic in offer]
    possible = brute_force.matchings(world.competition, required=world.accepted() + offered)
    after = world.pairs_of(matching)
    assert set(after) in map(set, possible)
    assert brute_force.value(after) == max(map(brute_force.value, possible))
    assert reason.gain == brute_force.value(after) - world.value() >= 0


def all_accept(world):
    """The outcomes as they stand, and the students to whom offers then go if nobody declines."""
    outcomes, before = e.outcomes(world.state), set(world.promises)
    assert outcomes.students.keys() == set(world.competition.students) - before
    if world.state.closed and len(world.announced) == len(world.promises):
        # Nobody has left, so the reasons are those that held before the topics were fixed.
        closing = max(i for i, event in enumerate(world.events) if isinstance(event, e.Closed))
        del world.events[closing]
        world.state = e.State.start(world.launched, world.protocol).after(*world.events)
    elif world.state.closed:
        world.happen(e.Reopened())
    world.truth = dict.fromkeys(world.truth, 99)
    return outcomes, world.play().promises.keys() - before


def test_each_student_without_a_grant_has_a_true_reason():
    seen = set()
    for random in seeded(600):
        world = World(random, random.choice(FOR_THE_TOTAL)).wander()
        next_in_line = Why.OFFERS_ENDED if world.state.closed else Why.STILL_TO_OFFER
        promised = world.promised()
        outcomes, coming = all_accept(world)
        for student, why in outcomes.students.items():
            assert (
                why is next_in_line if student in coming else holds(world, promised, student, why)
            )
            seen.add(why)
    assert seen == set(Why) - {Why.NO_FUND, Why.LIMIT_FULL, Why.FUNDS_FULL}


def holds(world, promised, student, why):
    campaign, listed = world.competition, world.listed()
    applied = [pair for pair in campaign.pairs if pair.student == student]
    wanted = [pair for pair in listed if pair.student == student]
    left = [pair for pair in applied if e.TopicWithdrawn(pair.topic) not in world.events]
    fundable = [pair for pair in left if pair.value >= campaign.least_value]
    match why:
        case Why.NEVER_APPLIED:
            return not applied
        case Why.TOPIC_WITHDRAWN:
            return applied and not left
        case Why.NOT_FUNDABLE:
            return left and not fundable
        case Why.DECLINED:
            return student in world.cuts and student not in world.gone and not wanted
        case Why.TOPIC_FULL | Why.SUPERVISOR_FULL:
            return is_shut_out(campaign, promised, wanted or fundable, why)
        case Why.OUTVALUED | Why.PROMISED_FIRST:
            deserving = student in brute_force.best_students(campaign, listed)
            return wanted and deserving == (why is Why.PROMISED_FIRST)
    return why is LEAVING[world.gone[student]]


def is_shut_out(campaign, promised, pairs, why):
    if not pairs or brute_force.matchings(campaign, required=promised + pairs, grants=99):
        return False
    places = {topic.id: topic.places for topic in campaign.topics}
    # Of equally good matchings, one may leave a place on the topic and another none.
    best = brute_force.best_value(campaign, required=promised)
    return any(
        (why is Why.SUPERVISOR_FULL)
        == any(sum(p.topic == pair.topic for p in matching) < places[pair.topic] for pair in pairs)
        for matching in brute_force.matchings(campaign, required=promised)
        if brute_force.value(matching) == best
    )


def test_each_unused_grant_has_a_true_reason():
    seen = set()
    for random in seeded(600):
        world = World(random, random.choice(FOR_THE_TOTAL)).wander()
        next_in_line = Unused.OFFERS_ENDED if world.state.closed else Unused.STILL_TO_OFFER
        outcomes, coming = all_accept(world)
        campaign, filled = world.competition, len(world.promises)
        possible = brute_force.matchings(campaign, world.listed(), world.promised())
        placeable = max(map(len, possible))
        willing = min(campaign.grants, len({*world.promises, *(p.student for p in world.listed())}))
        assert all(brute_force.value(m) < world.value() for m in possible if len(m) > filled)
        assert Counter(outcomes.unused) == Counter(
            {
                next_in_line: len(coming),
                Unused.WOULD_LOWER_TOTAL: placeable - filled,
                Unused.PLACES_FULL: willing - placeable,
                Unused.NOBODY_LEFT: campaign.grants - willing,
            }
        )
        seen |= outcomes.unused.keys()
    assert seen == set(Unused) - {Unused.LIMIT_FULL}
