"""Whether some pairs fit together, and which fund pays for each, kept up as pairs come and go."""

from bisect import bisect_left, insort
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence

from ..inputs.funding import Charges, Funding, Payer
from ..inputs.model import Pair
from . import program

Entry = tuple[int, int]
"""A weight and a student."""


class Ledger:
    """Topics are given; only who pays may change. `paid` holds the funds that may not."""

    def __init__(self, funding: Funding, paid: Mapping[int, int] | None = None) -> None:
        self.funding, self._paid = funding, paid or {}
        self.free = list(funding.room)
        self.held: dict[int, Pair] = {}
        self.payer: dict[int, Payer] = {}
        self._charges: dict[int, Charges] = {}
        self._weight: dict[int, int] = {}
        self._entries: dict[int, list[Entry]] = defaultdict(list)
        """By account, lightest first."""
        self._movable: dict[int, dict[int, None]] = defaultdict(dict)
        """By account, those who have another payer."""
        self._stuck: dict[tuple[Payer, ...], list[int]] = {}
        """The full accounts behind payers that cannot pay, until the next change."""

    def charges(self, pair: Pair) -> Charges:
        return self.funding.charges(pair.student, pair.topic, self._paid.get(pair.student))

    def add(self, pair: Pair, weight: int = 0) -> bool:
        """Hold the pair of a student who holds none, if it fits."""
        return self._try(pair, weight) is None

    def remove(self, pair: Pair) -> None:
        student = pair.student
        self._refund(student)
        self._debit(student, self._charges.pop(student).accounts, -1)
        del self.held[student], self._weight[student]

    def admit(self, pair: Pair, weight: int) -> list[Pair]:
        """Go through this pair and those held from the heaviest, keeping each that fits.

        Return those turned down.
        """
        full = self._try(pair, weight)
        if full is None:
            return []
        if self.funding.crossings:
            lighter = sorted(((w, s) for s, w in self._weight.items() if w < weight), reverse=True)
        else:
            # The sets that fit are a matroid: only the lightest of those in its way can go.
            lightest = min((self._entries[a][0] for a in full if self._entries[a]), default=None)
            lighter = [lightest] if lightest and lightest[0] < weight else []
        if not lighter:
            return [pair]
        queue = [(self.held[student], light) for light, student in lighter]
        for other, _ in queue:
            self.remove(other)
        return [p for p, w in [(pair, weight), *queue] if not self.add(p, w)]

    def in_the_way(self, pair: Pair) -> list[list[Entry]]:
        """For each full account that keeps this pair out, its holders from the lightest."""
        if (full := self._try(pair, 0)) is None:
            self.remove(pair)
        return [self._entries[account] for account in full or () if self._entries[account]]

    def set_free(self, free: Mapping[int, int]) -> None:
        self._stuck.clear()
        for account, count in free.items():
            self.free[account] = count

    def _try(self, pair: Pair, weight: int) -> list[int] | None:
        """None if the pair is now held; otherwise the full accounts in its way."""
        student, free = pair.student, self.free
        charges = self.charges(pair)
        if not charges.payers:
            return []
        for account in charges.accounts:
            if not free[account]:
                return [account]
        if (full := self._stuck.get(charges.payers)) is not None:
            return full
        moves, full = self._search(student, charges.payers)
        if self.funding.tangled and not (moves and self._can_make(moves)):
            moves = self._solve(pair, charges)
        if not moves:
            self._stuck[charges.payers] = full
            return full
        self.held[student], self._charges[student], self._weight[student] = pair, charges, weight
        self._debit(student, charges.accounts, 1)
        for mover in moves.keys() - {student}:
            self._refund(mover)
        for mover, payer in moves.items():
            self._pay(mover, payer)
        return None

    def _search(self, student: int, own: tuple[Payer, ...]) -> tuple[dict[int, Payer], list[int]]:
        """The fewest changes of payer that make room, and the full accounts met on the way."""
        queue = [(student, own)]
        made_room_for: dict[int, tuple[int, Payer]] = {}
        met: dict[int, None] = {}
        for mover, payers in queue:
            for payer in payers:
                full = next((a for a in payer.accounts if not self.free[a]), None)
                if full is None:
                    moves = {mover: payer}
                    while mover in made_room_for:
                        mover, payer = made_room_for[mover]
                        moves[mover] = payer
                    return moves, []
                if full not in met:
                    met[full] = None
                    for other in self._movable[full]:
                        if other not in made_room_for:
                            made_room_for[other] = (mover, payer)
                            queue.append((other, self._charges[other].payers))
        return {}, list(met)

    def _can_make(self, moves: Mapping[int, Payer]) -> bool:
        needed = Counter(account for payer in moves.values() for account in payer.accounts)
        needed.subtract(a for s in moves if s in self.payer for a in self.payer[s].accounts)
        return all(count <= self.free[account] for account, count in needed.items())

    def _solve(self, pair: Pair, charges: Charges) -> dict[int, Payer]:
        if len(self.held) >= self.funding.rules.grants:
            return {}
        options = [program.Option(held, self._charges[s]) for s, held in self.held.items()]
        options.append(program.Option(pair, charges))
        found = program.solve(self.funding, options, {*self.held, pair.student})
        return {s: payer for s, (_, payer) in found.awards.items()} if found else {}

    def _pay(self, student: int, payer: Payer) -> None:
        self.payer[student] = payer
        self._debit(student, payer.accounts, 1)
        if len(self._charges[student].payers) > 1:
            for account in payer.accounts:
                self._movable[account][student] = None

    def _refund(self, student: int) -> None:
        accounts = self.payer.pop(student).accounts
        self._debit(student, accounts, -1)
        for account in accounts:
            self._movable[account].pop(student, None)

    def _debit(self, student: int, accounts: Iterable[int], count: int) -> None:
        entry = (self._weight[student], student)
        self._stuck.clear()
        for account in accounts:
            self.free[account] -= count
            entries = self._entries[account]
            if count > 0:
                insort(entries, entry)
            else:
                del entries[bisect_left(entries, entry)]


def pay(funding: Funding, pairs: Sequence[Pair], paid: Mapping[int, int]) -> dict[int, int] | None:
    """The fund of each pair, sparing the open funds as far as can be; None if they do not fit."""
    ledger = Ledger(funding, paid)
    if funding.tangled:
        options = [program.Option(pair, ledger.charges(pair)) for pair in pairs]
        found = program.solve(funding, options, {pair.student for pair in pairs}, thrifty=True)
        return None if found is None else {s: p.fund for s, (_, p) in found.awards.items()}
    # Making room for a later pair never leaves a fund less used than it was.
    ledger.set_free(dict.fromkeys(funding.open_funds, 0))
    others = [pair for pair in pairs if not ledger.add(pair)]
    ledger.set_free({account: funding.room[account] for account in funding.open_funds})
    if not all(ledger.add(pair) for pair in others):
        return None
    return {pair.student: ledger.payer[pair.student].fund for pair in pairs}
