"""Merit order against its definition, and its three guarantees against brute force."""

import json
from contextlib import suppress
from dataclasses import replace
from itertools import chain

import pytest

from protocols import engine as e
from protocols.engine import SCALE, Guarantee, Protocol, State, Unused, Why
from protocols.engine.deciding import merit
from protocols.engine.reports.fairness import in_merit_order
from protocols.engine.runs.keeping import check_keepable

from . import brute_force, by_merit
from .campaigns import competition, random_cuts, random_pairs, seeded

NESTING = ["pool", "nested"]
ADA, BO, CY = 1, 2, 3
EXAMPLE = competition(2, (ADA, 1, 1, 90), (ADA, 2, 2, 90), (BO, 1, 1, 80), (CY, 2, 1, 70))


def start(market):
    return State.start(market, Protocol.MERIT)


def wanted(market, cuts):
    fundable = (pair for pair in market.pairs if pair.value >= market.least_value)
    return [pair for pair in fundable if pair.rank <= cuts.get(pair.student, 99)]


def result(state):
    return {s: state.pairs_of(s)[topic] for s, topic in e.best_matching(state).items()}


def expected(state, promises=None):
    """With `promises`, of those students alone."""
    market = state.competition
    others = wanted(market, state.cuts) if promises is None else []
    promises = state.promises if promises is None else promises
    promised = [pair for pair in market.pairs if pair.topic in promises.get(pair.student, ())]
    return by_merit.matching(market, others, promised)


def answer(random, state):
    student = random.choice(sorted(state.open))
    declined = e.Declined(student, random.randrange(state.worst_rank(student)))
    return random.choice([e.Accepted(student), e.Accepted(student), declined, e.Withdrew(student)])


def change(random, state):
    market, late = state.competition, 100 + state.steps
    values = [pair.value for pair in market.pairs] + [10**8]
    changes = [
        e.StudentAdded(late, tuple(random_pairs(random, late, market.topics, values))),
        e.Readmitted(random.choice(market.students)),
        e.TopicWithdrawn(random.choice(market.topics).id),
        e.GrantsSet(random.randint(1, 4)),
        *(e.ValueCorrected(*p[:2], random.choice(values)) for p in market.pairs[:3]),
    ]
    return random.choice(changes)


def wander(random, market, *, changing):
    """Each state of a run before a decision, with its events so far."""
    state, events = start(market), []
    for _ in range(10):
        yield state, events
        steps = [e.decision(state)] if e.decide(state) else []
        for step in [*steps, None]:
            if changing and not step and random.random() < 0.5:
                step = change(random, state)
            elif not step and state.open:
                step = answer(random, state)
            try:
                state, events = (state.after(step), [*events, step]) if step else (state, events)
            except e.Refused:
                assert not isinstance(step, e.Offered)


def test_the_best_candidate_chooses_first_where_the_best_total_would_move_her():
    assert e.decide(start(EXAMPLE)) == {ADA: (1,), CY: (2,)}
    assert e.best_matching(e.simulate(start(EXAMPLE), {}).state) == {ADA: 1, CY: 2}
    safe = State.start(EXAMPLE, Protocol.SAFE)
    assert e.best_matching(e.simulate(safe, {}).state) == {ADA: 2, BO: 1}
    assert e.best_matching(e.simulate(safe, {ADA: 1}).state)[ADA] == 1  # her bluff pays


@pytest.mark.parametrize("changing", [False, True], ids=["answers", "changes"])
@pytest.mark.parametrize("kind", [*NESTING, "crossing"])
def test_every_offer_is_that_of_the_definition(kind, changing):
    for random in seeded(40):
        for state, _ in wander(random, by_merit.random_market(random, kind), changing=changing):
            held = expected(state)
            assert merit.merit_matching(state) == held
            assert state.promises.keys() <= held.keys()
            fundable = [
                pair
                for pair in wanted(state.competition, state.cuts)
                if by_merit.fits(state.competition, [pair])
            ]
            due = {
                s: {p.topic for p in fundable if p.student == s and p.rank <= pair.rank}
                for s, pair in held.items()
                if s not in state.promises
            }
            assert {s: set(topics) for s, topics in e.decide(state).items()} == due
            settled = not (due or state.open)
            assert result(state) == (held if settled else expected(state, state.accepted))


def test_promises_that_many_late_applicants_outrank_are_kept_as_the_definition_says():
    for random in seeded(25):
        topics = [e.Topic(topic, random.choice((1, 1, 2)), topic // 3) for topic in range(12)]
        pairs = [random_pairs(random, s, topics, range(50), at_least=3) for s in range(24)]
        caps = {0: 2, 1: 2}
        market = e.Competition(9, tuple(range(12)), tuple(topics), caps, (*chain(*pairs[:12]),))
        late = [e.StudentAdded(student, tuple(pairs[student])) for student in range(12, 24)]
        state = start(market).after(e.decision(start(market)), *late, e.GrantsSet(11))

        def keepable(pairs, state=state):
            promises = {p.student: tuple(q.topic for q in pairs if q[0] == p[0]) for p in pairs}
            with suppress(e.BrokenPromise):
                check_keepable(state, promises)
                return len(promises) <= state.grants
            return False

        market = state.competition
        promised = [pair for pair in market.pairs if pair.topic in state.open.get(pair[0], ())]
        held = by_merit.matching(market, market.pairs, promised, keepable)
        assert merit.merit_matching(state) == held


@pytest.mark.parametrize("kind", NESTING)
def test_a_student_misses_a_topic_only_for_heavier_pairs(kind):
    for random in seeded(150):
        market = by_merit.random_market(random, kind)
        truth = random_cuts(random, market)
        state = e.simulate(start(market), truth, full=random.random() < 0.5).state
        assert e.guarantee(state) is Guarantee.MERIT
        assert not by_merit.unjustly_missed(market, wanted(market, truth), result(state))


@pytest.mark.parametrize("kind", NESTING)
def test_others_refusals_only_move_a_student_up(kind):
    for random in seeded(100):
        before, cuts = {}, {}
        for state, _ in wander(random, by_merit.random_market(random, kind), changing=False):
            held = merit.merit_matching(state)
            for student, pair in before.items():
                if state.cuts.get(student) == cuts.get(student):
                    assert held[student].rank <= pair.rank
            before, cuts = held, state.cuts


@pytest.mark.parametrize("kind", NESTING)
def test_with_one_value_each_the_best_chooses_first_and_no_false_decline_pays(kind):
    for random in seeded(80):
        market = by_merit.random_market(random, kind)
        value = {pair.student: pair.value for pair in market.pairs}
        market = replace(market, pairs=tuple(p._replace(value=value[p[0]]) for p in market.pairs))
        truth = random_cuts(random, market)
        lists, chosen = by_merit.lists_of(market, wanted(market, truth)), []
        for pairs in sorted(
            filter(None, lists.values()), key=lambda p: -by_merit.weight(market, p[0])
        ):
            chosen += [pair for pair in pairs if by_merit.fits(market, [*chosen, pair])][:1]
        honest = result(e.simulate(start(market), truth).state)
        assert set(honest.values()) == set(chosen)
        for student, cut in truth.items():
            for lie in range(1, cut):
                won = result(e.simulate(start(market), truth | {student: lie}).state).get(student)
                assert won is None or won.rank >= honest[student].rank


@pytest.mark.parametrize("kind", NESTING)
def test_the_guarantee_is_claimed_only_where_it_holds(kind):
    seen = set()
    for random in seeded(120):
        *_, (state, _) = wander(random, by_merit.random_market(random, kind), changing=True)
        claimed = e.guarantee(state)
        seen.add(claimed)
        end = e.simulate(state, random_cuts(random, state.competition)).state
        if claimed is Guarantee.MERIT:
            market = end.competition
            assert not by_merit.unjustly_missed(market, wanted(market, end.cuts), result(end))
    assert seen == {Guarantee.MERIT, Guarantee.KEEPS_PROMISES}


@pytest.mark.parametrize("kind", [*NESTING, "crossing"])
def test_a_run_verifies_however_it_is_closed_and_reopened(kind):
    for random in seeded(30):
        market = by_merit.random_market(random, kind)
        state, events = random.choice(list(wander(random, market, changing=True)))
        for _ in range(2):
            last = [e.Accepted(student) for student in state.open]
            last.append(e.closing(state.after(*last)))
            last += [e.Withdrew(student) for student in state.accepted if random.random() < 0.2]
            state, events = state.after(*last), [*events, *last]
            verdict = e.verify(json.loads(json.dumps(e.record(market, Protocol.MERIT, events))))
            assert verdict.problem is None
            assert verdict.merit_order == (e.guarantee(state) is Guarantee.MERIT)
            assert sum(e.outcomes(state).unused.values()) == state.grants - len(state.accepted)
            played = e.simulate(state.after(e.Reopened()), {})
            assert result(state).items() <= result(played.state).items()
            state, events = played.state, [*events, e.Reopened(), *played.events]


@pytest.mark.parametrize("kind", NESTING)
def test_the_check_by_flows_agrees_with_brute_force_on_any_matching(kind):
    found = set()
    for random in seeded(150):
        market, held = by_merit.random_market(random, kind), {}
        pairs = wanted(market, {})
        for pair in random.sample(pairs, len(pairs)):
            if pair.student not in held and by_merit.fits(market, [*held.values(), pair]):
                held[pair.student] = pair
        fair = not by_merit.unjustly_missed(market, pairs, held)
        assert in_merit_order(start(market), {s: p.topic for s, p in held.items()}) == fair
        found.add(fair)
    assert found == {True, False}


def test_verify_catches_an_engine_that_goes_wrong(monkeypatch):
    monkeypatch.setattr(merit, "_weigher", lambda state: lambda pair: pair.student)
    monkeypatch.setattr(
        merit,
        "_hopes",
        lambda state: {s: s for s in state.competition.students if s not in state.promises},
    )
    played = e.simulate(start(EXAMPLE), {})
    record = e.record(EXAMPLE, Protocol.MERIT, [*played.events, e.closing(played.state)])
    assert "not in merit order" in str(e.verify(record).problem)


def test_verify_refuses_a_final_matching_that_holds_a_student_back():
    market = competition(2, (ADA, 1, 1, 9), (BO, 1, 1, 8), (BO, 2, 2, 8))
    events = [e.decision(start(market)), e.Accepted(BO), e.Withdrew(ADA)]
    verdicts = [
        e.verify(e.record(market, Protocol.MERIT, [*events, e.Closed({BO: t})])) for t in (1, 2)
    ]
    assert verdicts[0].merit_order
    assert "not in merit order" in str(verdicts[1].problem)


def test_a_late_applicant_takes_no_promised_grant():
    late = e.StudentAdded(4, (e.Pair(4, 1, 1, 99 * SCALE),))
    state = e.simulate(start(EXAMPLE), {}).state.after(late, e.GrantsSet(3))
    assert e.decide(state) == {}
    assert e.best_matching(state) == {ADA: 1, CY: 2}
    assert e.guarantee(state) is Guarantee.KEEPS_PROMISES


def test_a_promise_that_loses_its_topic_to_a_pair_turned_down_later_is_kept():
    market = competition(3, (ADA, 1, 1, 5), (ADA, 2, 1, 4))
    rivals = [e.StudentAdded(BO, (e.Pair(BO, 1, 1, 6 * SCALE),))]
    rivals += [e.StudentAdded(CY, (e.Pair(CY, 1, 1, SCALE), e.Pair(CY, 2, 2, 7 * SCALE)))]
    state = e.simulate(start(market), {}).state.after(*rivals)
    assert {s: pair.topic for s, pair in merit.merit_matching(state).items()} == {ADA: 1, CY: 2}


def test_a_readmitted_students_offer_is_not_widened():
    market = competition(1, (ADA, 1, 1, 9), (ADA, 2, 2, 9))
    state = start(market).after(e.Narrowed(ADA, 1))
    assert state.after(e.decision(state), e.Readmitted(ADA)).open == {ADA: (1,)}


@pytest.mark.parametrize("kind", [*NESTING, "crossing"])
def test_each_reason_is_true(kind):
    seen = set()
    for random in seeded(60):
        market = by_merit.random_market(random, kind)
        state, _ = random.choice(list(wander(random, market, changing=True)))
        market, held = state.competition, expected(state)
        deserving = by_merit.matching(market, wanted(market, state.cuts))
        promised = [held[student] for student in state.promises]
        for student, reason in e.explain(state, e.decide(state)).items():
            assert reason == e.Reason(held[student].topic, (), held[student].value)
        for student, why in e.outcomes(state).students.items():
            pairs = state.choices(student)
            places = replace(market, rules=None)
            has_room = any(brute_force.fits(places, [*promised, pair]) for pair in pairs)
            assert (why is Why.STILL_TO_OFFER) == (student in held)
            if why in (Why.TOPIC_FULL, Why.SUPERVISOR_FULL):
                assert not has_room
            elif why in (Why.OUTVALUED, Why.PROMISED_FIRST):
                assert has_room
                assert (student in deserving) == (why is Why.PROMISED_FIRST)
            seen.add(why)
    assert seen >= {Why.STILL_TO_OFFER, Why.TOPIC_FULL, Why.OUTVALUED}


def test_nobody_moves_down_their_list_to_fill_a_grant():
    market = competition(2, (ADA, 1, 1, 9), (ADA, 2, 1, 8), (BO, 1, 1, 7))
    found = e.outcomes(e.simulate(start(market), {}).state)
    assert (found.students, found.unused) == ({BO: Why.TOPIC_FULL}, {Unused.PLACES_FULL: 1})


def test_a_run_switches_neither_to_merit_nor_from_it():
    for old, new in [(Protocol.MERIT, Protocol.SAFE), (Protocol.SAFE, Protocol.MERIT)]:
        with pytest.raises(e.Refused, match="cannot switch"):
            State.start(EXAMPLE, old).after(e.Switched(new))


def test_rules_that_cross_leave_no_guarantee():
    for random in seeded(5):
        market = by_merit.random_market(random, "crossing")
        assert (e.guarantee(start(market)) is Guarantee.NONE) == bool(e.crossings(market))


@pytest.mark.parametrize("kind", NESTING)
def test_an_exact_reserve_is_never_passed_over(kind):
    """Whoever gets an offer, nobody above them on the list is left wanting its topic."""
    for random in seeded(100):
        market = by_merit.random_market(random, kind)
        value = {pair.student: pair.value for pair in market.pairs}
        market = replace(market, pairs=tuple(p._replace(value=value[p[0]]) for p in market.pairs))
        for state, _ in wander(random, market, changing=False):
            lists, held = e.lists(state), merit.merit_matching(state)
            assert lists.doubt is None
            for reserve in lists.reserves.values():
                for position, student in enumerate(reserve):
                    passed = [s for s in reserve[:position] if s not in held and student in held]
                    assert all(held[student].topic not in state.list_of(s) for s in passed)
