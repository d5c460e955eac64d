"""Whatever the engine says of a run with funds and limits, brute force confirms."""

from collections import Counter
from dataclasses import replace

import pytest

from protocols import engine as e
from protocols.engine import SCALE, Fund, Protocol, Unused, Why
from protocols.engine.solvers import program
from protocols.engine.solvers.routing import Router

from . import brute_force
from .campaigns import seeded
from .funded import QUOTA, RESERVE, FundedWorld, random_funded
from .test_proof import edit, paths, record_of
from .test_reasons import check_path

both = pytest.mark.parametrize("crossing", [False, True])


def any_world(random, crossing):
    protocols = [Protocol.ROLLING] + [Protocol.SAFE, Protocol.SEQUENTIAL] * (not crossing)
    return FundedWorld(random, random.choice(protocols), crossing=crossing)


@both
def test_each_reason_leads_to_the_best_matching_with_that_student(crossing):
    lengths = Counter()
    for random in seeded(100):
        world = any_world(random, crossing)
        while offers := e.decide(world.state):
            for student, reason in e.explain(world.state, offers).items():
                check_path(world, student, offers[student], reason)
                lengths[len(reason.moves)] += 1
            world.offer()
            for _ in range(random.randint(1, 4)):
                world.answer()
    assert lengths.keys() >= {0, 1}


class Books:
    """The awards as the engine would make them now, counted by the oracle."""

    def __init__(self, world):
        self.campaign, self.rules = world.competition, world.competition.rules
        matching = e.best_matching(world.state, with_open=True)
        funds = e.paying_funds(world.state, matching)
        self.pairs = world.pairs_of(matching)
        self.awards = [(pair, self.rules.fund(funds[pair.student])) for pair in self.pairs]

    def used(self, rule, students=None):
        awards = [a for a in self.awards if students is None or a[0].student in students]
        if isinstance(rule, Fund):
            return sum(fund == rule for _, fund in awards)
        return sum(brute_force.counts(self.rules, rule, *award) for award in awards)

    def payers(self, pair):
        alone = brute_force.payments(replace(self.campaign, paid={}), [pair])
        return {payment[pair.student] for payment in alone}

    def has_place(self, pair):
        return brute_force.fits(replace(self.campaign, rules=None), [*self.pairs, pair])

    def is_barred(self, pair, fund, limits):
        return any(brute_force.counts(self.rules, self.rules.limit(m), pair, fund) for m in limits)

    def are_full(self, limits, funds=()):
        rules = [*map(self.rules.limit, limits), *map(self.rules.fund, funds)]
        return all(self.used(rule) == rule.grants for rule in rules)


@both
def test_a_limit_or_a_fund_that_is_named_does_stand_in_the_way(crossing):
    seen = set()
    for random in seeded(120):
        world = any_world(random, crossing).wander()
        if world.state.closed:
            world.happen(e.Reopened())
        books, outcomes = Books(world.play()), e.outcomes(world.state)
        waiting = [pair for pair in world.listed() if pair.student not in world.promises]
        for student, why in outcomes.students.items():
            if why is Why.NO_FUND:
                own = [p for p in world.competition.pairs if p.student == student]
                assert own
                assert not set(own) & set(world.listed({}))
            assert (student in outcomes.obstacles) == (why in (Why.LIMIT_FULL, Why.FUNDS_FULL))
        for student, (limits, funds, left) in outcomes.obstacles.items():
            assert books.are_full(limits, funds)
            assert not any(books.are_full((), [fund]) for fund in left)
            for pair in (pair for pair in waiting if pair.student == student):
                for fund in books.payers(pair):
                    assert fund.id not in left
                    spent = books.are_full((), [fund.id])
                    assert spent or books.is_barred(pair, fund, limits) or not books.has_place(pair)
        for fund in books.rules.funds:
            idle = {found.reason: found for found in outcomes.idle if found.fund == fund.id}
            assert sum(found.grants for found in idle.values()) == fund.grants - books.used(fund)
            payable = [pair for pair in waiting if fund in books.payers(pair)]
            wanted = sum(idle[r].grants for r in idle if r is not Unused.NOBODY_LEFT)
            if Unused.NOBODY_LEFT in idle:
                assert wanted == len({pair.student for pair in payable})
            limits = idle[Unused.LIMIT_FULL].limits if Unused.LIMIT_FULL in idle else ()
            assert books.are_full(limits)
            for pair in payable * bool(idle):
                assert books.is_barred(pair, fund, limits) or not books.has_place(pair)
        seen |= {*outcomes.students.values(), *(f"unused {why}" for why in outcomes.unused)}
    assert seen >= {Why.NO_FUND, Why.LIMIT_FULL, Why.FUNDS_FULL, "unused limit-full"}


@both
def test_spending_counts_each_fund_and_limit_and_strands_no_usable_grant(crossing):
    stranded = 0
    for random in seeded(80):
        world = any_world(random, crossing).wander()
        books, spending = Books(world), e.spending(world.state)
        assert e.Spending.from_json(spending.to_json()) == spending
        for rule in (*books.rules.funds, *books.rules.limits):
            use = (spending.funds if isinstance(rule, Fund) else spending.limits)[rule.id]
            assert use.on_offer == books.used(rule, world.open)
            assert use.free == rule.grants - books.used(rule) >= 0
            stranded += use.stranded
        waiting = [p for p in world.listed() if p.student not in world.state.accepted]
        for matching in brute_force.matchings(world.competition, {*waiting, *world.promised()}):
            if world.state.closed:
                break
            for payment in brute_force.payments(world.competition, matching):
                for fund, count in Counter(payment.values()).items():
                    assert count <= fund.grants - spending.funds[fund.id].stranded
    assert stranded


@both
def test_the_appraisal_before_the_launch_agrees_with_brute_force(crossing):
    for random in seeded(25):
        campaign = random_funded(random, crossing=crossing)
        pairs = [pair for pair in campaign.pairs if pair.value >= campaign.least_value]
        possible = brute_force.matchings(campaign, pairs)
        assert e.best_value(campaign) == max(map(brute_force.value, possible))
        assert e.most_awards(campaign) == max(map(len, possible))
        for rule, value in e.values_without(campaign):
            freed = replace(campaign, rules=campaign.rules.without(rule))
            assert value == brute_force.best_value(freed, pairs)
        paid = [[*p.values()] for m in possible for p in brute_force.payments(campaign, m)]
        for fund in campaign.rules.funds:
            assert e.reach(campaign)[fund.id].usable == max(p.count(fund) for p in paid)


def test_what_a_reserve_costs():
    assert e.best_value(RESERVE) == 240 * SCALE
    assert list(e.values_without(RESERVE)) == [(RESERVE.rules.funds[1], 255 * SCALE)]
    assert e.reach(RESERVE) == {1: e.Reach(4, 4, 2), 2: e.Reach(1, 1, 1)}


@both
def test_any_run_replays_and_is_judged_against_brute_force(crossing):
    for random in seeded(60):
        world = any_world(random, crossing).wander()
        record = record_of(world)
        verdict = e.verify(record)
        assert (record["version"], verdict.problem, verdict.value) == (2, None, world.value())
        pairs, free = {*world.listed(), *world.promised()}, replace(world.competition, paid={})
        assert verdict.best_possible == brute_force.best_value(free, pairs)


def test_a_fault_in_either_of_the_engines_solvers_shows_in_the_verdict(monkeypatch):
    nested = replace(RESERVE, rules=e.Rules((Fund(1, 2), Fund(2, 1))))
    monkeypatch.setattr(Router, "_hope", lambda self, seat: 0)
    assert e.decide(e.State.start(nested, Protocol.SAFE)) == {}
    assert e.verify(e.record(nested, Protocol.SAFE, [])).best_possible == 255 * SCALE
    monkeypatch.setattr(program._Program, "_aims", lambda *_: [[1, 0, 0, 0]])
    events = e.simulate(e.State.start(QUOTA, Protocol.ROLLING), {}).events
    problem = e.verify(e.record(QUOTA, Protocol.ROLLING, events)).problem
    assert str(problem) == "The offers of step 1 lead to a value of 10, but 17 could be reached."


def test_any_of_several_best_batches_replays():
    tied = replace(QUOTA, pairs=(QUOTA.pairs[0]._replace(value=17 * SCALE), *QUOTA.pairs[1:]))
    for offers in ({1: (1,)}, {2: (2,), 3: (1,)}):
        assert not e.verify(e.record(tied, Protocol.ROLLING, [e.Offered(0, offers)])).problem


@pytest.mark.parametrize(
    ("path", "new", "named"),
    [
        (("version",), 1, "Only records of version 1 are without rules"),
        (("version",), 3, "Only records of version 1 or 2"),
        (("competition", "rules", "student_groups", 0, "id"), 3, "Step 1 cannot happen"),
        (("competition", "pairs", 2, 3), "99", "lead to a value of 240, but 254 could"),
        (("competition", "rules", "funds", 0, "grants"), 3, "not the sum of the funds"),
        (("events", -1, "funds", 0, "fund"), 2, "Step 5 cannot happen"),
        (("events", -1, "funds", 0, "fund"), 8, "one of the run’s funds"),
        (("events", -1, "funds"), [], "The funds of step 5 cannot pay"),
    ],
)
def test_an_edit_is_caught_and_named(path, new, named):
    played = e.simulate(e.State.start(RESERVE, Protocol.ROLLING), {})
    record = e.record(RESERVE, Protocol.ROLLING, [*played.events, e.closing(played.state)])
    assert e.verify(record).optimal
    edit(record, path, new)
    assert named in str(e.verify(record).problem)


def test_a_close_that_spends_an_open_fund_needlessly_is_caught():
    alone = replace(RESERVE, students=(4,), pairs=RESERVE.pairs[3:])
    events = [e.Offered(0, {4: (4,)}), e.Accepted(4), e.Closed({4: 4}, {4: 1})]
    assert "spends an open fund" in str(e.verify(e.record(alone, "rolling", events)).problem)


@both
def test_any_damage_gets_a_verdict(crossing):
    junk = [None, True, -1, 0, 1, 3, 2**31, 2**31 - 1, 2**63, 1.5, "", "7", "%s", [], [1], {}]
    replayed = Counter()
    for random in seeded(100):
        record = record_of(any_world(random, crossing).wander())
        edit(record, random.choice(list(paths(record))), random.choice(junk))
        verdict = e.verify(record)
        assert str(verdict.problem) if verdict.problem else verdict.value <= verdict.best_possible
        replayed[verdict.problem is None] += 1
    assert replayed[False] > replayed[True] > 0
