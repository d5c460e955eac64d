"""The best value under any rules, by SciPy's HiGHS, straight from what the rules say.

It checks the engine, so it shares neither its solvers, nor its accounts, nor its idea of which
rules nest.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from math import gcd

import numpy as np

from ..inputs.competition import Competition
from ..inputs.model import Pair
from ..inputs.rules import Limit, Rules

INFEASIBLE = 2


def audited_value(
    competition: Competition,
    pairs: Iterable[Pair],
    required: Collection[int] = (),
    paid: Mapping[int, int] | None = None,
) -> int | None:
    """The best value of these pairs that holds every required student; None if none does.

    `paid` gives the students whose fund is fixed.
    """
    # Imported here: it takes half a second, and most competitions never need it.
    from scipy import optimize, sparse

    awards, counted = _awards(competition, pairs, paid or {})
    if not {pair.student for pair in awards} >= set(required):
        return None
    if not awards:
        return 0
    columns = np.concatenate(list(counted.values()))
    rows = np.repeat(np.arange(len(counted)), [len(own) for own in counted.values()])
    least = [kind == "student" and id in required for kind, id, _ in counted]
    values = np.array([pair.value for pair in awards], np.int64)
    result = optimize.milp(
        -(values // (gcd(*values.tolist()) or 1)),
        constraints=optimize.LinearConstraint(
            sparse.csr_array((np.ones(len(rows)), (rows, columns))),
            least,
            [most for _, _, most in counted],
        ),
        integrality=np.ones(len(awards)),
        bounds=optimize.Bounds(0, 1),
        options={"mip_rel_gap": 0, "presolve": False},
    )
    if result.status == INFEASIBLE:
        return None
    if not result.success:
        raise ArithmeticError(f"HiGHS could not solve the program: {result.message}")
    return int(values[result.x > 0.5].sum())


def _awards(
    competition: Competition, pairs: Iterable[Pair], paid: Mapping[int, int]
) -> tuple[list[Pair], dict[tuple[str, int, int], list[int]]]:
    """Each pair once for each fund that may pay, and those that each (kind, id, most) counts."""
    rules = competition.rules or Rules.pool(competition.grants)
    topics = {topic.id: topic for topic in competition.topics}
    limits: dict[int | None, list[Limit]] = defaultdict(list)
    for limit in rules.limits:
        for group in limit.topics or [None]:
            limits[group].append(limit)
    awards: list[Pair] = []
    counted = defaultdict(list)
    for pair in pairs:
        student, topic = pair.student, topics[pair.topic]
        groups = (rules.topic_groups.get(topic.id, ()), rules.student_groups.get(student, ()))
        near = {m.id: m for g in (None, *groups[0]) for m in limits[g] if m.covers(*groups)}
        for fund in rules.funds:
            if not fund.covers(*groups) or paid.get(student, fund.id) != fund.id:
                continue
            bounds = [("student", student, 1), ("topic", topic.id, topic.places)]
            bounds += [("fund", fund.id, fund.grants)]
            bounds += (("limit", m.id, m.grants) for m in near.values() if m.counts(fund.id))
            if topic.supervisor is not None and topic.supervisor in competition.caps:
                bounds += [("cap", topic.supervisor, competition.caps[topic.supervisor])]
            for bound in bounds:
                counted[bound].append(len(awards))
            awards.append(pair)
    return awards, counted
