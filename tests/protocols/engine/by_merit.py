"""Merit order the slow way, from its definition. It shares no code with the engine."""

from collections import Counter
from dataclasses import replace
from itertools import product

from protocols.engine import Fund, Limit, Rules, crossings

from . import brute_force
from .campaigns import random_competition


def weight(competition, pair):
    return brute_force.weight(competition, [pair])


def fits(competition, pairs):
    """Whether some choice of funds pays for these pairs within every rule."""
    if len(pairs) > competition.grants or not brute_force.fits(
        replace(competition, rules=None), pairs
    ):
        return False
    if (rules := competition.rules) is None:
        return True

    def covers(rule, pair):
        topic = rules.topic_groups.get(pair.topic, ())
        student = rules.student_groups.get(pair.student, ())
        sides = ((rule.topics, topic), (rule.students, student))
        return all(not named or set(named) & set(own) for named, own in sides)

    def counted(limit, funds):
        paid = zip(pairs, funds, strict=True)
        return sum(covers(limit, p) and f.id in (limit.funds or [f.id]) for p, f in paid)

    return any(
        all(count <= fund.grants for fund, count in Counter(funds).items())
        and all(counted(limit, funds) <= limit.grants for limit in rules.limits)
        for funds in product(*([f for f in rules.funds if covers(f, pair)] for pair in pairs))
    )


def lists_of(competition, pairs):
    ordered = sorted(
        (pair for pair in competition.pairs if pair in pairs), key=lambda p: (p.rank, -p.value)
    )
    return {s: [p for p in ordered if p.student == s] for s in competition.students}


def defer(competition, lists, fitting):
    lists, held = {student: list(pairs) for student, pairs in lists.items()}, []
    while free := [p[0] for s, p in lists.items() if p and all(h.student != s for h in held)]:
        pair = max(free, key=lambda pair: weight(competition, pair))
        lists[pair.student].pop(0)
        held.append(pair)
        if not fitting(held):
            everyone, held = sorted(held, key=lambda pair: -weight(competition, pair)), []
            for other in everyone:
                held += [other] * fitting([*held, other])
    return held


def matching(competition, wanted, promised=(), keepable=None):
    """Each student's pair, given the pairs of those who wait and the pairs of the promises."""
    owed = {pair.student for pair in promised}
    wanted = [p for p in wanted if p.student not in owed and fits(competition, [p])]
    lists = lists_of(competition, [*promised, *wanted])

    def keeps_promises(pairs):
        others = owed - {pair.student for pair in pairs}
        if keepable:  # for a competition too large to try every way
            return keepable([*pairs, *(pair for pair in promised if pair.student in others)])
        return any(fits(competition, [*pairs, *way]) for way in product(*map(lists.get, others)))

    held = defer(competition, lists, lambda pairs: fits(competition, pairs))
    if not owed <= {pair.student for pair in held}:
        held = defer(competition, lists, keeps_promises)
        left_out = [lists[student] for student in owed - {pair.student for pair in held}]
        for pairs in sorted(left_out, key=lambda own: -max(weight(competition, p) for p in own)):
            held.append(next(pair for pair in pairs if keeps_promises([*held, pair])))
    return {pair.student: pair for pair in held}


def unjustly_missed(competition, wanted, held):
    """The pairs that students prefer to their own, and that fit beside all the heavier awards."""
    return [
        pair
        for pair in wanted
        if pair.student not in held or pair.rank < held[pair.student].rank
        if fits(
            competition,
            [
                pair,
                *(h for h in held.values() if weight(competition, h) >= weight(competition, pair)),
            ],
        )
    ]


def random_market(random, kind):
    """A competition with one pool, with rules that nest, or with rules that cross."""
    while True:
        plain = random_competition(random)
        if kind == "pool":
            return plain
        competition = _with_rules(random, plain, on_students=kind == "crossing")
        if competition.ruled and bool(crossings(competition, more_students=True)) == (
            kind == "crossing"
        ):
            return competition


def _with_rules(random, competition, *, on_students):
    def some(most, chance=0.6):
        return (random.randint(1, most),) if random.random() < chance else ()

    def sides():
        return some(3), some(2, 0.4 * on_students)

    funds = [Fund(n, random.randint(1, 2), *sides()) for n in range(1, random.randint(2, 4))]
    limits = [
        Limit(n, random.randint(1, 2), *sides(), some(len(funds), 0.3))
        for n in range(random.randint(0, 2))
    ]
    rules = Rules(
        tuple(funds),
        tuple(limits),
        {topic.id: tuple({*some(3, 0.8), *some(3)}) for topic in competition.topics},
        {student: some(2) for student in competition.students},
    )
    return replace(competition, grants=rules.grants, rules=rules)
