"""The best matching under rules that cross: an integer program, for OR-Tools' CP-SAT."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from math import gcd
from typing import Any, NamedTuple

from ..inputs.funding import Charges, Funding, Payer
from ..inputs.model import Pair

WORK = 20.0
"""The limit on one solve, in CP-SAT's deterministic time: the same on any machine."""
EXACT = 2**50
"""Aims are merged into one objective while it stays below this."""


class Option(NamedTuple):
    pair: Pair
    charges: Charges
    scores: tuple[int, ...] = ()
    """What it adds to each aim, the most important first."""


class Solution(NamedTuple):
    awards: dict[int, tuple[Pair, Payer]]
    stopped_short: bool


def solve(
    funding: Funding, options: Iterable[Option], required: Collection[int], *, thrifty: bool = False
) -> Solution | None:
    """The best choice that holds every required student, or None if there is none.

    With `thrifty`, a last aim is to spare the open funds.
    """
    usable = [option for option in options if option.charges.payers]
    if not {option.pair.student for option in usable} >= set(required):
        return None
    return _Program(funding, usable, required).solve(thrifty) if usable else Solution({}, False)


class _Program:
    """A variable for each pair, and for how many pairs with the same payers each payer takes."""

    def __init__(self, funding: Funding, options: list[Option], required: Collection[int]) -> None:
        # Imported here: it takes half a second, and most competitions never need it.
        from ortools.sat.python import cp_model

        self.sat: Any = cp_model
        self.funding, self.options = funding, options
        self.model = model = self.sat.CpModel()
        self.taken = [model.new_bool_var("") for _ in options]
        own, alike, charged = defaultdict(list), defaultdict(list), defaultdict(list)
        for (pair, charges, _), taken in zip(options, self.taken, strict=True):
            own[pair.student].append(taken)
            alike[charges.payers].append(taken)
            for account in charges.accounts:
                charged[account].append(taken)
        for student, variables in own.items():
            (model.add_exactly_one if student in required else model.add_at_most_one)(variables)
        self.shares: dict[tuple[Payer, ...], list[Any]] = {}
        for payers, variables in alike.items():
            most = (min(len(variables), *(funding.room[a] for a in p.accounts)) for p in payers)
            shares = self.shares[payers] = [model.new_int_var(0, bound, "") for bound in most]
            model.add(self.sat.LinearExpr.sum(variables) == self.sat.LinearExpr.sum(shares))
            for payer, share in zip(payers, shares, strict=True):
                for account in payer.accounts:
                    charged[account].append(share)
        for account, variables in charged.items():
            model.add(self.sat.LinearExpr.sum(variables) <= funding.room[account])
        self.variables = [*self.taken, *(s for shares in self.shares.values() for s in shares)]
        self.most_awards = min(len(own), funding.rules.grants)

    def solve(self, thrifty: bool) -> Solution | None:
        model, found, proven = self.model, None, True
        for aim in self._merged(self._aims(thrifty)):
            objective = self.sat.LinearExpr.weighted_sum(self.variables, aim)
            model.maximize(objective)
            status, values = self._run(WORK)
            if values is None and found is None and status != self.sat.INFEASIBLE:
                # Promises are never in doubt: with nothing found in time, look on for anything.
                model.clear_objective()
                status, values = self._run(None)
                proven = False
            found = values or found
            proven &= status == self.sat.OPTIMAL
            if found is None or not proven:
                break
            model.add(objective >= sum(a * b for a, b in zip(aim, found, strict=True)))
            model.clear_hints()
            for variable, value in zip(self.variables, found, strict=True):
                model.add_hint(variable, value)
        return None if found is None else Solution(self._awards(found), not proven)

    def _aims(self, thrifty: bool) -> list[list[int]]:
        """Each as a coefficient a variable."""
        payers = [payer for payers in self.shares for payer in payers]
        scores = zip(*(option.scores for option in self.options), strict=True)
        aims = [[*column, *[0] * len(payers)] for column in scores]
        if thrifty:
            spent = (-(payer.accounts[-1] in self.funding.open_funds) for payer in payers)
            aims.append([*[0] * len(self.options), *spent])
        return aims

    def _merged(self, aims: Sequence[list[int]]) -> Iterator[list[int]]:
        """Fewer aims with the same best choice: one unit of each outweighs all of the next."""
        merged = [0] * len(self.variables)
        for aim in aims:
            unit = gcd(*aim) or 1
            aim = [score // unit for score in aim]
            spread = (max(0, *aim) - min(0, *aim)) * self.most_awards + 1
            if sum(map(abs, merged)) * spread > EXACT:
                yield merged
                merged = aim
            else:
                merged = [first * spread + then for first, then in zip(merged, aim, strict=True)]
        yield merged

    def _run(self, work: float | None) -> tuple[Any, list[int] | None]:
        solver = self.sat.CpSolver()
        settings = solver.parameters
        settings.num_workers = 1
        settings.catch_sigint_signal = False
        if work is not None:
            settings.max_deterministic_time = work
        # The linear relaxation is nearly always whole, so go straight to all of it.
        settings.linearization_level = 2
        settings.add_lp_constraints_lazily = False
        settings.cp_model_presolve = False
        settings.cp_model_probing_level = 0
        settings.symmetry_level = 0
        settings.root_lp_iterations = 100_000
        status = solver.solve(self.model)
        if status == self.sat.MODEL_INVALID:
            raise ArithmeticError(f"OR-Tools refused the program: {self.model.validate()}")
        solved = status in (self.sat.OPTIMAL, self.sat.FEASIBLE)
        return status, list(solver.response_proto.solution) if solved else None

    def _awards(self, values: list[int]) -> dict[int, tuple[Pair, Payer]]:
        counts = iter(values[len(self.options) :])
        paying = {
            payers: iter([payer for payer in payers for _ in range(next(counts))])
            for payers in self.shares
        }
        return {
            pair.student: (pair, next(paying[charges.payers]))
            for (pair, charges, _), taken in zip(self.options, values, strict=False)
            if taken
        }
