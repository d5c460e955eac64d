"""Before the launch: what each fund can reach, and what each rule costs."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from ..inputs.competition import Competition
from ..inputs.model import Pair
from ..inputs.rules import Fund, Limit
from ..inputs.suiting import check_size, crossings
from ..solvers import flows
from ..solvers.audit import audited_value


class Reach(NamedTuple):
    """The students and the topics that a fund may pay for."""

    students: int
    topics: int
    usable: int
    """The most of its grants that these could take, were it the only fund to pay."""


def best_value(competition: Competition, pairs: Sequence[Pair] | None = None) -> int:
    """The value of the best matching of these pairs, or of all, free of any promise."""
    if pairs is None:
        check_size(competition)
        pairs = competition.table.pairs
    if crossings(competition):
        return audited_value(competition, pairs) or 0
    return flows.best_value(competition, pairs)


def most_awards(competition: Competition) -> int:
    """The most grants that could be used at once, whatever their value."""
    check_size(competition)
    return best_value(competition, [pair._replace(value=1) for pair in competition.table.pairs])


def values_without(competition: Competition, start: int = 0) -> Iterator[tuple[Fund | Limit, int]]:
    """The best value with each earmarked fund in turn open to all, and each limit dropped.

    It passes over the first `start` of these rules.
    """
    if (rules := competition.rules) is None:
        return
    best = best_value(competition)
    costly: list[Fund | Limit] = [*(fund for fund in rules.funds if fund.earmarked), *rules.limits]
    for rule in costly[start:]:
        if rule not in competition.funding.account:  # it can never bind
            yield rule, best
            continue
        freed = replace(competition, rules=rules.without(rule))
        yield rule, best_value(freed, freed.table.pairs)


def reach(competition: Competition) -> dict[int, Reach]:
    """By fund."""
    check_size(competition)
    funding, payable = competition.funding, defaultdict(list)
    for pair in competition.table.pairs:
        for fund in funding.rules.terms(pair.student, pair.topic).funds:
            payable[fund.id].append(pair._replace(value=1))
    found = {}
    for fund in funding.rules.funds:
        own = payable[fund.id]
        limits = tuple(replace(m, funds=()) for m in funding.rules.limits if m.counts(fund.id))
        rules = replace(funding.rules, funds=(fund,), limits=limits)
        alone = replace(competition, grants=fund.grants, rules=rules, pairs=())
        students, topics = {pair.student for pair in own}, {pair.topic for pair in own}
        found[fund.id] = Reach(len(students), len(topics), best_value(alone, own))
    return found
