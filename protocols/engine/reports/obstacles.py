"""Under funds and limits: which of them keeps a student from a grant, or a grant unused."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from ..deciding.matching import best_of
from ..deciding.merit import merit_seats, unbound_matching
from ..deciding.offers import best_newcomers
from ..inputs.funding import Charges, Payer
from ..inputs.model import Pair, Protocol
from ..inputs.rules import Ids, Limit
from ..runs.keeping import Promises, paying_funds
from ..runs.state import State
from ..solvers.matcher import NEVER, Matcher
from ..solvers.prices import Prices
from .causes import Idle, Obstacle, Outcomes, Unused, Why, why_no_list


class _Bar(NamedTuple):
    """What stands in the way of one pair: limits that are reached, or funds that are used up."""

    limits: Ids = ()
    funds: Ids = ()


class _Books:
    """The room that is left once some promises are kept in the best way."""

    def __init__(self, state: State, promises: Promises) -> None:
        self.funding = funding = state.competition.funding
        self.free = list(funding.room)
        matching = best_of(state, promises).matching
        self.paid = paying_funds(state, matching)
        for student, topic in matching.items():
            accounts, (payer,) = funding.charges(student, topic, self.paid[student])
            for account in (*accounts, *payer.accounts):
                self.free[account] -= 1
        used = Counter(self.paid.values())
        self.left = {fund.id: fund.grants - used[fund.id] for fund in funding.rules.funds}
        self.bar = cache(self._bar)

    def charges(self, pair: Pair) -> Charges:
        return self.funding.charges(pair.student, pair.topic)

    def reached(self, accounts: Iterable[int]) -> Ids:
        full = (self.funding.owner[account] for account in accounts if not self.free[account])
        return tuple(owner.id for owner in full if isinstance(owner, Limit))

    def _bar(self, charges: Charges) -> _Bar | None:
        if limits := self.reached(charges.accounts):
            return _Bar(limits)
        solvent = [payer for payer in charges.payers if self.left[payer.fund]]
        if not solvent:
            return _Bar(funds=tuple(payer.fund for payer in charges.payers))
        own = [self.reached(payer.accounts) for payer in solvent]
        return _Bar(_united(own)) if all(own) else None


def outcomes_under_rules(state: State) -> Outcomes:
    table = state.competition.table
    promises, due, deserving = _contenders(state)
    coming = set(due)
    now = _Books(state, promises)
    end = _Books(state, {**promises, **due}) if due else now
    places = Matcher(table.network)  # topics and caps alone
    for student, topics in promises.items():
        places.place(student, {table.network.node[topic]: 0 for topic in topics})
    prices, node = Prices(places), table.network.node
    waiting = {s: state.choices(s) for s in table.students if s not in promises}
    obstacles = {}

    def why(student: int, pairs: list[Pair]) -> Why:
        if student in coming:
            return Why.OFFERS_ENDED if state.closed else Why.STILL_TO_OFFER
        if not pairs:
            return why_no_list(state, student)
        possible = [pair for pair in pairs if prices[node[pair.topic]] != NEVER]
        if not possible:
            has_place = any(places.free[node[pair.topic]] for pair in pairs)
            return Why.SUPERVISOR_FULL if has_place else Why.TOPIC_FULL
        if student in deserving:
            return Why.PROMISED_FIRST
        if (obstacle := _obstacle(now, end, pairs, possible)) is None:
            return Why.OUTVALUED
        obstacles[student] = obstacle
        return Why.FUNDS_FULL if obstacle.funds else Why.LIMIT_FULL

    students = {student: why(student, pairs) for student, pairs in waiting.items()}
    others = [pair for s, pairs in waiting.items() if s not in coming for pair in pairs]
    idle = [found for found in _idle(state, end, coming, others) if found.grants]
    unused: Counter[Unused] = Counter()
    for found in idle:
        unused[found.reason] += found.grants
    return Outcomes(students, dict(unused), obstacles, tuple(idle))


def _contenders(state: State) -> tuple[Promises, Promises, set[int]]:
    """The promises, those that are due, and who would be funded had nothing been promised."""
    if state.protocol is Protocol.MERIT:  # where nobody moves down their list to make room
        return *merit_seats(state), set(unbound_matching(state))
    coming = best_newcomers(state)[0] if len(state.promises) < state.grants else ()
    deserving = set(best_newcomers(replace(state, open={}, accepted={}))[0])
    return state.promises, {student: state.list_of(student) for student in coming}, deserving


def _obstacle(now: _Books, end: _Books, pairs: list[Pair], possible: list[Pair]) -> Obstacle | None:
    """None unless the rules bar every possible pair, and treat this student unlike some other."""
    bars = [bar for pair in possible if (bar := now.bar(now.charges(pair)))]
    if len(bars) < len(possible):
        return None
    limits, funds = _united(bar.limits for bar in bars), _united(bar.funds for bar in bars)
    payers = {payer.fund for pair in pairs for payer in now.charges(pair).payers}
    closed = [f.id for f in now.funding.rules.funds if f.grants and f.id not in payers]
    if not (limits or closed):
        return None
    return Obstacle(limits, funds, tuple(fund for fund in closed if end.left[fund]))


def _idle(state: State, end: _Books, coming: set[int], others: list[Pair]) -> Iterator[Idle]:
    due = Unused.OFFERS_ENDED if state.closed else Unused.STILL_TO_OFFER
    payable: dict[int, list[tuple[int, Ids, Payer]]] = defaultdict(list)
    for pair in others:
        accounts, payers = end.charges(pair)
        for payer in payers:
            if end.left[payer.fund]:
                payable[payer.fund].append((pair.student, accounts, payer))
    for fund, left in end.left.items():
        yield Idle(fund, due, sum(end.paid[student] == fund for student in coming))
        wanted = min(left, len({student for student, _, _ in payable[fund]}))
        limits = _united(end.reached((*a, *payer.accounts)) for _, a, payer in payable[fund])
        yield Idle(fund, Unused.LIMIT_FULL if limits else Unused.PLACES_FULL, wanted, limits)
        yield Idle(fund, Unused.NOBODY_LEFT, left - wanted)


def _united(ids: Iterable[Ids]) -> Ids:
    return tuple(sorted({id for some in ids for id in some}))
