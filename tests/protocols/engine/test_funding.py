"""The protocols under funds and limits, against brute force.

`FundedWorld` checks at every step that all promises can be kept within every fund and limit.
"""

from collections import Counter
from dataclasses import replace

import pytest

from protocols import engine as e
from protocols.engine import SCALE, Cap, Cause, Fund, Guarantee, Limit, Protocol, Rules, Topic
from protocols.engine.solvers import program
from protocols.engine.solvers.ledger import Ledger

from . import brute_force
from .campaigns import competition, random_competition, random_cuts, random_pairs, seeded
from .funded import QUOTA, RESERVE, WEST, FundedWorld, random_funded

OPTIMAL = [Protocol.SAFE, Protocol.SEQUENTIAL]
EVERY_CASE = [*((protocol, False) for protocol in [*OPTIMAL, Protocol.ROLLING]), ("rolling", True)]


@pytest.mark.parametrize("protocol", OPTIMAL)
def test_rules_that_nest_keep_the_optimum_whatever_the_answers_and_their_order(protocol):
    stated = Counter()
    for random in seeded(150):
        world = FundedWorld(random, protocol)
        world.play(
            *random.choices([world.leave, world.add_grant], k=random.randint(0, 3)), race=True
        )
        assert world.value() == world.best()
        stated[e.guarantee(world.state)] += 1
    assert stated.keys() == {Guarantee.OPTIMAL}


@pytest.mark.parametrize("protocol", [*OPTIMAL, Protocol.ROLLING])
def test_the_guarantee_stated_after_any_changes_is_met_at_the_end(protocol):
    stated = Counter()
    for random in seeded(200):
        world = FundedWorld(random, protocol).wander()
        if world.state.closed:
            world.happen(e.Reopened())
        stated[guarantee := e.guarantee(world.state)] += 1
        world.play()
        if guarantee is not Guarantee.NONE:
            keeping = world.binding if guarantee is Guarantee.KEEPS_PROMISES else ()
            assert world.value() == world.best(keeping)
    assert stated[Guarantee.OPTIMAL] > 0 < stated[Guarantee.KEEPS_PROMISES]


@pytest.mark.parametrize(("protocol", "crossing"), EVERY_CASE[1:])
def test_each_decision_is_the_one_that_the_rule_defines(protocol, crossing):
    for random in seeded(100):
        world = FundedWorld(random, protocol, crossing=crossing).wander()
        state, campaign, promised = world.state, world.competition, world.promised()
        if state.closed or state.protocol is Protocol.SAFE:
            continue
        offers = e.decide(state)
        waiting = [pair for pair in world.listed() if pair.student not in world.promises]
        assert all({*offers[s]} == {p.topic for p in waiting if p.student == s} for s in offers)
        grants = campaign.grants
        if state.protocol is Protocol.SEQUENTIAL:
            grants = min(grants, len(world.promises) + (not world.open))
        possible = brute_force.matchings(campaign, waiting, promised, grants=grants)
        merits = [(brute_force.value(m), brute_force.weight(campaign, m)) for m in possible]
        best = [m for m, merit in zip(possible, merits, strict=True) if merit == max(merits)]
        assert {*offers, *world.promises} in [{pair.student for pair in m} for m in best]


@pytest.mark.parametrize("crossing", [False, True])
def test_the_close_takes_value_then_ranks_then_earmarked_funds(crossing):
    def merit(pairs, funds):
        earmarked = sum(bool(fund.topics or fund.students) for fund in funds.values())
        return brute_force.value(pairs), -sum(pair.rank for pair in pairs), earmarked

    for random in seeded(60 if crossing else 300):
        campaign = random_funded(random, crossing=crossing)
        if random.random() < 0.5:  # with ties everywhere, and an open fund, only funds decide
            first, *others = campaign.rules.funds
            campaign = replace(
                campaign,
                least_value=0,
                pairs=tuple(pair._replace(rank=1, value=1) for pair in campaign.pairs),
                rules=replace(campaign.rules, funds=(Fund(0, first.grants), *others)),
            )
        if not campaign.ruled:
            continue
        world = FundedWorld(random, Protocol.ROLLING, competition=campaign).play()
        closed = e.closing(world.state)
        pairs = world.pairs_of(closed.matching)
        funds = {student: campaign.rules.fund(id) for student, id in closed.funds.items()}
        assert brute_force.fits(campaign, pairs)
        assert funds in brute_force.payments(campaign, pairs)
        assert merit(pairs, funds) == max(
            merit(matching, payment)
            for matching in brute_force.matchings(campaign, required=world.accepted())
            for payment in brute_force.payments(campaign, matching)
        )


@pytest.mark.parametrize("crossing", [False, True])
def test_the_ledger_keeps_from_the_heaviest_each_pair_that_fits(crossing):
    for random in seeded(200):
        campaign = random_funded(random, crossing=crossing)
        ledger, weights = Ledger(campaign.funding), {}
        for weight in random.sample(range(99), 12):
            pair = random.choice(campaign.table.pairs)
            if pair.student in ledger.held:
                ledger.remove(ledger.held[pair.student])
            weights[pair] = weight
            before, kept = [*ledger.held.values(), pair], []
            for other in sorted(before, key=weights.get, reverse=True):
                kept += [other] * brute_force.fits(campaign, [*kept, other])
            assert set(ledger.admit(pair, weight)) == set(before) - set(kept)
            funds = {s: campaign.rules.fund(payer.fund) for s, payer in ledger.payer.items()}
            assert funds in brute_force.payments(campaign, kept)


@pytest.mark.parametrize("protocol", OPTIMAL)
def test_campaigns_too_large_for_brute_force_agree_with_an_integer_program(protocol):
    """Ten laboratories, four of them in a region; the school's fund has a limit in each."""
    for random in seeded(8):
        topics = tuple(Topic(t, random.choice((1, 1, 2)), t % 20) for t in range(40))
        pairs = tuple(p for s in range(70) for p in random_pairs(random, s, topics, range(50), 2))
        rules = Rules(
            (Fund(1, random.randint(8, 18)), Fund(2, random.randint(3, 12), (0, 1, 2, 3))),
            tuple(Limit(lab, 2, (lab,), funds=random.choice([(), (1,)])) for lab in range(10)),
            {topic.id: (topic.id % 10,) for topic in topics},
        )
        caps = dict.fromkeys(range(8), 1)
        campaign = e.Competition(rules.grants, tuple(range(70)), topics, caps, pairs, rules=rules)
        played = e.simulate(e.State.start(campaign, protocol), random_cuts(random, campaign))
        assert e.verify(
            e.record(campaign, protocol, [*played.events, e.closing(played.state)])
        ).optimal


@pytest.mark.parametrize("protocol", Protocol)
def test_one_open_fund_gets_the_same_offers_as_one_pool(protocol):
    for random in seeded(40):
        pool = random_competition(random)
        named, cuts = replace(pool, rules=Rules((Fund(9, pool.grants),))), random_cuts(random, pool)
        first, second = (e.simulate(e.State.start(c, protocol), cuts) for c in (pool, named))
        assert first.events == second.events
        assert e.closing(second.state).funds == dict.fromkeys(e.best_matching(first.state), 9)


def test_a_reserved_grant_stays_unused_until_it_is_moved():
    state = e.simulate(e.State.start(RESERVE, Protocol.ROLLING), {}).state
    assert e.closing(state) == e.Closed({1: 1, 2: 2, 4: 4}, {1: 1, 2: 1, 4: 2})
    state = state.after(e.Withdrew(4))
    assert e.decide(state) == {}
    assert e.spending(state).funds == {1: e.Use(2, 2, 0), 2: e.Use(1, 0, 0, stranded=1)}
    outcomes = e.outcomes(state)
    assert outcomes.obstacles == {3: e.Obstacle(funds=(1,), left=(2,))}
    assert outcomes.idle == (e.Idle(2, e.Unused.NOBODY_LEFT, 1),)
    moved = state.after(e.GrantsMoved(2, 1, 1))
    assert e.decide(moved) == {3: (3,)}
    assert e.default_protocol(moved.competition) is Protocol.SAFE


def test_a_fund_can_be_added_to_a_run_that_began_with_one_pool():
    pool = competition(1, (1, 1, 1, 9), (2, 2, 1, 8), (3, 3, 1, 7))
    played = e.simulate(e.State.start(pool, Protocol.SAFE), {})
    events = [*played.events, e.Regrouped({3: (WEST,)}), e.FundAdded(Fund(4, 1, (WEST,)))]
    state = played.state.after(*events[-2:])
    assert (e.decide(state), e.guarantee(state)) == ({3: (3,)}, Guarantee.OPTIMAL)
    assert e.closing(e.simulate(state, {}).state).funds == {1: e.POOL, 3: 4}
    record = e.record(pool, Protocol.SAFE, events)
    assert (record["version"], e.verify(record).problem) == (2, None)


def test_a_fund_fixed_at_the_close_stays_when_the_run_reopens():
    rules = Rules((Fund(1, 1), Fund(2, 1, (WEST,))), topic_groups={1: (WEST,), 2: (WEST,)})
    campaign = competition(2, (1, 1, 1, 9), (2, 2, 1, 8), (3, 3, 1, 7), rules=rules)
    state = e.simulate(e.State.start(campaign, Protocol.SAFE), {}).state
    state = state.after(e.Closed({1: 1, 2: 2}, {1: 2, 2: 1}), e.Withdrew(1), e.Reopened())
    assert e.decide(state) == {}  # the open fund would be free for 3, were 2 moved to the other
    with pytest.raises(e.BrokenPromise):
        state.after(e.GrantsMoved(1, 2, 1))
    with pytest.raises(e.BrokenPromise):
        state.after(e.Closed({2: 2}, {2: 2}))


SCHOOL, REGION = Fund(1, 4), Fund(2, 2, (1, 2))


@pytest.mark.parametrize(
    ("funds", "limits", "cause", "named"),
    [
        ([SCHOOL, REGION], [Limit(1, 1, (1, 2)), Limit(2, 1, (3, 4))], None, []),
        ([SCHOOL, REGION], [Limit(1, 1, (2, 3), funds=(1,))], None, []),
        ([SCHOOL], [Limit(1, 2, (1, 2, 3)), Limit(2, 1, (1, 2))], None, []),
        ([SCHOOL], [Limit(1, 4, students=(WEST,))], None, []),  # as many as there are grants
        ([SCHOOL, REGION], [Limit(1, 2, (2, 3))], None, []),  # as many as there are places
        ([SCHOOL], [Limit(1, 1, students=(WEST,))], Cause.STUDENTS, [1]),
        ([SCHOOL, Fund(2, 1, students=(WEST,))], [], Cause.STUDENTS, [2]),
        ([SCHOOL, REGION, Fund(3, 1)], [Limit(5, 1, funds=(1, 2))], Cause.FUNDS, [5]),
        ([SCHOOL], [Limit(5, 1, (1, 2)), Limit(6, 1, (2, 3))], Cause.OVERLAP, [5, 6]),
        ([SCHOOL, REGION], [Limit(5, 1, (2, 3))], Cause.OVERLAP, [2, 5]),
        ([SCHOOL, REGION], [Limit(5, 1, (3, 4)), Limit(6, 1, (2, 3), (), (1,))], "overlap", [5, 6]),
    ],
)
def test_the_rules_that_cross_are_named(funds, limits, cause, named):
    """Topic n is alone in group n, and every student is in West."""
    rules = Rules(
        tuple(funds), tuple(limits), {n: (n,) for n in range(6)}, dict.fromkeys(range(6), (WEST,))
    )
    campaign = competition(rules.grants, *[(n, n, 1, 1) for n in range(6)], rules=rules)
    found = [(c.cause, sorted(rule.id for rule in c.rules)) for c in e.crossings(campaign)]
    assert found == ([(cause, named)] if cause else [])


def test_a_supervisors_cap_crosses_a_fund_that_pays_for_some_of_their_topics():
    campaign = competition(
        6,
        *[(1, 1, 1, 1), (2, 3, 1, 1)],
        topics=[Topic(1, 1, 8), Topic(3, 1, 8)],
        caps={8: 1},
        rules=Rules((SCHOOL, REGION), topic_groups={1: (1,)}),
    )
    assert e.crossings(campaign) == [(Cause.OVERLAP, (Cap(8, 1), REGION))]


def test_a_limit_on_students_who_have_yet_to_apply_is_not_set_aside():
    early = replace(QUOTA, students=(), pairs=())
    assert not e.crossings(early)
    assert e.crossings(early, more_students=True) == e.crossings(QUOTA) != []


@pytest.mark.parametrize("protocol", [*OPTIMAL, Protocol.MAX, Protocol.MAX_SUM])
def test_where_rules_cross_no_protocol_may_promise_a_value(protocol):
    assert e.default_protocol(QUOTA) is Protocol.ROLLING
    with pytest.raises(e.Unsuitable, match="limit 5" if protocol in OPTIMAL else "one open fund"):
        e.State.start(QUOTA, protocol)
    prospects = e.forecast(e.State.start(QUOTA, "rolling"), leave=0, raise_bar=0, runs=1, seed=1)
    found = {p.protocol: p.values for p in prospects if p.available}
    assert protocol not in found
    assert found[Protocol.ROLLING] == (17 * SCALE,)


def test_what_if_follows_the_rules():
    state = e.State.start(RESERVE, Protocol.ROLLING)
    state = state.after(e.decision(state))
    assert (e.what_if(state, 1)["withdraw"], e.what_if(state, 4)["withdraw"]) == ({3: (3,)}, {})


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        (Rules(()), "from 1 to 100 funds"),
        (Rules((Fund(1, 2),), tuple(Limit(n, 1) for n in range(2000))), "at most 2000"),
        (Rules((Fund(1, 1), Fund(1, 1))), "listed twice"),
        (Rules((Fund(1, 2),), (Limit(1, -1),)), "not a possible number"),
        (Rules((Fund(1, 2),), (Limit(1, 1, funds=(3,)),)), "no fund 3"),
        (Rules((Fund(1, 5),)), "not the sum"),
    ],
)
def test_senseless_rules_are_refused(rules, cause):
    with pytest.raises(e.Refused, match=cause):
        e.State.start(replace(QUOTA, rules=rules), Protocol.ROLLING)


@pytest.mark.parametrize(
    ("event", "cause"),
    [
        (e.GrantsSet(4), "several funds"),
        (e.FundAdded(Fund(1, 1)), "listed twice"),
        (e.FundResized(9, 1), "no fund 9"),
        (e.LimitResized(9, 1), "no limit 9"),
        (e.GrantsMoved(2, 1, 2), "that has that many"),
        (e.GrantsMoved(1, 1, 1), "to another fund"),
        (e.Regrouped({9: ()}), "Topic 9 is not"),
        (e.Regrouped({}, {9: ()}), "no student 9"),
        (e.Switched(Protocol.SAFE), "These cross: fund 2"),
    ],
)
def test_a_senseless_change_is_refused(event, cause):
    with pytest.raises(e.Refused, match=cause):
        e.State.start(RESERVE, Protocol.ROLLING).after(event)


def test_too_many_pairs_for_rules_that_cross_are_refused():
    students = tuple(range(e.MAX_CROSSING_PAIRS + 1))
    crowd = replace(QUOTA, students=students, pairs=tuple(e.Pair(s, 1, 1, 1) for s in students))
    with pytest.raises(e.Refused, match="at most 25000 student/topic pairs"):
        e.State.start(crowd, Protocol.ROLLING)


def test_a_solver_that_stops_short_keeps_the_promises_and_the_record_says_so(monkeypatch):
    monkeypatch.setattr(program, "WORK", 0.0)
    doubted = 0
    for random in seeded(20):
        world = FundedWorld(random, Protocol.ROLLING, crossing=True)
        while (offered := e.decision(world.state)).offers or world.open:
            if offered.offers:
                world.happen(offered)
            world.answer()
        world.close()
        verdict = e.verify(e.record(world.launched, Protocol.ROLLING, world.events))
        assert verdict.problem is None
        assert world.events[1:] or not world.best(), "it must still offer what fits"
        doubted += verdict.stopped_short
    assert doubted


def test_a_ten_thousandth_counts_at_the_highest_value_where_rules_cross():
    students, top = range(3000), 10_000 * SCALE
    pairs = [e.Pair(s, s % 2, 1, top - (s != students[-1])) for s in students]
    rules = replace(QUOTA.rules, student_groups=dict.fromkeys(students, (WEST,)))
    crowd = e.Competition(2, tuple(students), (Topic(0), Topic(1)), {}, tuple(pairs), rules=rules)
    assert e.decide(e.State.start(crowd, Protocol.ROLLING)).keys() == {students[-1]}
    assert e.best_value(crowd) == top
