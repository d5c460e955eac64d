"""The oracle: every matching, listed one by one. It shares no code with the engine."""

from collections import Counter
from itertools import product


def fits(competition, matching):
    """Whether these pairs respect places and caps, whatever the number of grants."""
    topics = {topic.id: topic for topic in competition.topics}
    taken = Counter(pair.topic for pair in matching)
    supervised = Counter(topics[pair.topic].supervisor for pair in matching)
    return (
        all(count <= topics[topic].places for topic, count in taken.items())
        and all(supervised[who] <= cap for who, cap in competition.caps.items())
        and (not competition.ruled or next(payments(competition, matching), None) is not None)
    )


def covers(rules, rule, pair):
    topic, student = (
        rules.topic_groups.get(pair.topic, ()),
        rules.student_groups.get(pair.student, ()),
    )
    return all(
        not named or set(named) & set(groups)
        for named, groups in [(rule.topics, topic), (rule.students, student)]
    )


def counts(rules, limit, pair, fund):
    return covers(rules, limit, pair) and (not limit.funds or fund.id in limit.funds)


def payments(competition, matching):
    """Every way of giving each pair a fund. A test may fix some in `competition.paid`."""
    rules, paid = competition.rules, getattr(competition, "paid", {})
    payers = [
        [f for f in rules.funds if covers(rules, f, pair) and paid.get(pair.student, f.id) == f.id]
        for pair in matching
    ]
    for funds in product(*payers):
        awards = list(zip(matching, funds, strict=True))
        if all(funds.count(fund) <= fund.grants for fund in funds) and all(
            sum(counts(rules, limit, *award) for award in awards) <= limit.grants
            for limit in rules.limits
        ):
            yield {pair.student: fund for pair, fund in awards}


def matchings(competition, optional=(), required=(), *, grants=None):
    """All matchings of these pairs that place every student of a `required` pair on one."""
    grants = competition.grants if grants is None else grants
    found = [()]
    for student in competition.students:
        owed = [pair for pair in required if pair.student == student]
        pairs = owed or [pair for pair in optional if pair.student == student]
        longer = [(*m, pair) for m in found if len(m) < grants for pair in pairs]
        found = ([] if owed else found) + [m for m in longer if fits(competition, m)]
    return found


def value(matching):
    return sum(pair.value for pair in matching)


def best_value(competition, optional=(), required=()):
    return max(map(value, matchings(competition, optional, required)))


def weight(competition, matching):
    n = len(competition.students)
    return sum(p.value * (n + 1) + n - competition.students.index(p.student) for p in matching)


def best_students(competition, optional=(), required=(), *, grants=None):
    """Who is in the best matching, with ties going to the earlier student."""

    def merit(matching):
        # Value first: summed over many students, the tie-break could outweigh a unit of value.
        return value(matching), weight(competition, matching)

    best = max(matchings(competition, optional, required, grants=grants), key=merit)
    return {pair.student for pair in best}
