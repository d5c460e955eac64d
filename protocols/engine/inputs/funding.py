"""Everything that an award uses up, as numbered accounts: places, caps, limits and funds."""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .model import Topic
from .nesting import Cap, Nesting
from .network import SINK
from .rules import Fund, Ids, Limit, Rules


class Payer(NamedTuple):
    fund: int
    accounts: Ids
    """The limits that count only some funds, smallest first, and last the fund."""


class Charges(NamedTuple):
    """What one pair is charged to. Without a payer, it can never be awarded."""

    accounts: Ids
    """Whoever pays: its topic, then its cap and its shared limits, smallest first."""
    payers: tuple[Payer, ...]
    """Earmarked funds first."""


class Funding:
    """A topic's account has the number of its node in the plain network."""

    def __init__(self, rules: Rules, topics: Sequence[Topic], nesting: Nesting) -> None:
        self.rules, self.crossings, self.tangled = rules, nesting.crossings, nesting.tangled
        funds = sorted(nesting.funds, key=lambda f: (not f.earmarked, len(nesting.paid[f.id])))
        others: list[Cap | Limit | Fund] = [*(bound.rule for bound in nesting.bounds), *funds]
        self.owner: dict[int, Topic | Cap | Limit | Fund] = dict(enumerate([*topics, *others], 1))
        self.room = [0, *(topic.places for topic in topics), *(rule.grants for rule in others)]
        self.account = {rule: number for number, rule in enumerate(others, 1 + len(topics))}
        self.open_funds = [self.account[fund] for fund in funds if not fund.earmarked]
        self._topics = {topic.id: (number, topic) for number, topic in enumerate(topics, 1)}
        self._caps = {c.supervisor: self.account[c] for c in others if isinstance(c, Cap)}
        self._shared = {self.account[b.rule] for b in nesting.bounds if nesting.is_shared(b)}
        self._charges: dict[tuple[int, Ids], Charges] = {}

    def charges(self, student: int | None, topic: int, fund: int | None = None) -> Charges:
        """With `fund`, no other may pay."""
        key = (topic, () if student is None else self.rules.student_groups.get(student, ()))
        if (charges := self._charges.get(key)) is None:
            charges = self._charges[key] = self._work_out(student, topic)
        if fund is None:
            return charges
        return Charges(charges.accounts, tuple(p for p in charges.payers if p.fund == fund))

    @cached_property
    def routes(self) -> "Routes":
        """Only for rules that nest."""
        return Routes(self.room, [self.charges(None, topic) for topic in self._topics])

    def _work_out(self, student: int | None, id: int) -> Charges:
        node, topic = self._topics[id]
        terms, account = self.rules.terms(student, id), self.account
        binding = {account[limit]: limit for limit in terms.limits if limit in account}
        shared = [number for number in binding if number in self._shared]
        if topic.supervisor in self._caps:
            shared.append(self._caps[topic.supervisor])
        own = sorted(binding.keys() - self._shared)
        payers = [
            Payer(fund.id, (*(n for n in own if binding[n].counts(fund.id)), account[fund]))
            for fund in terms.funds
            if topic.places
        ]
        payers.sort(key=lambda payer: payer.accounts[-1])
        return Charges((node, *sorted(shared)), tuple(payers))


class Routes:
    """Rules that nest, as a flow: topic, shared limits, one fund's own limits, that fund, sink.

    An account is a node, and its room is on the arc that leaves it, which has its number.
    Where several funds may pay, that arc leads to a fork.
    """

    def __init__(self, room: Sequence[int], topics: Sequence[Charges]) -> None:
        self.room = list(room)
        """By arc."""
        self.arcs: dict[tuple[int, int], int] = {}
        forks: dict[tuple[Payer, ...], int] = {}
        for accounts, payers in topics:
            if len(payers) == 1:
                self._chain(*accounts, *payers[0].accounts, SINK)
            elif payers:
                self._chain(*accounts, forks.setdefault(payers, len(room) + len(forks)))
        for payers, fork in forks.items():
            for payer in payers:
                self.arcs[fork, payer.accounts[0]] = len(self.room)
                self.room.append(2**31)
                self._chain(*payer.accounts, SINK)
        self.size = len(room) + len(forks)
        self.leaving: list[list[tuple[int, int]]] = [[] for _ in range(self.size)]
        """By node: (arc, head), earmarked funds first."""
        self.entering: list[list[tuple[int, int]]] = [[] for _ in range(self.size)]
        for (tail, head), arc in self.arcs.items():
            self.leaving[tail].append((arc, head))
            self.entering[head].append((arc, tail))
        rows = [(tail, head, self.room[arc]) for (tail, head), arc in self.arcs.items()]
        self.columns = np.array(rows, np.int64).reshape(-1, 3).T
        """Tails, heads and capacities, as a flow solver takes them."""

    def _chain(self, *nodes: int) -> None:
        for tail, head in pairwise(nodes):
            self.arcs[tail, head] = tail
