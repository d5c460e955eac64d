"""Simulated runs, one at a time, so that whoever plays them can stop."""

from collections.abc import Iterator, Sequence
from itertools import chain, count

from protocols import engine
from protocols.engine import Prospect, Protocol

# A protocol that makes one offer at a time goes over all the pairs for every grant to fill.
MOST_PAIRS_TIMES_GRANTS = 5_000_000
IN_FEW_WAVES = (Protocol.SAFE, Protocol.ROLLING, Protocol.MERIT)

Trial = list[Prospect]
"""One run of each protocol, against the same imagined students."""


def trials(
    state: engine.State, *, leave: float, raise_bar: float, in_advance: float, seed: int
) -> Iterator[Trial]:
    competition = state.competition
    to_fill = min(state.grants, len(competition.students)) - len(state.accepted)
    too_large = len(competition.pairs) * to_fill > MOST_PAIRS_TIMES_GRANTS
    only = IN_FEW_WAVES if too_large else tuple(Protocol)
    for lot in count(seed):
        trial = engine.forecast(
            state,
            leave=leave,
            raise_bar=raise_bar,
            in_advance=in_advance,
            runs=1,
            seed=lot,
            only=only,
        )
        yield trial
        if not any(prospect.values for prospect in trial):
            return  # a large run under Max, which can switch to no quicker protocol


def merged(played: Sequence[Trial]) -> list[Prospect]:
    def merge(runs: Sequence[Prospect]) -> Prospect:
        columns = zip(*((r.values, r.best_possible, r.filled, r.waves) for r in runs), strict=True)
        return Prospect(runs[0].protocol, runs[0].available, *(tuple(chain(*c)) for c in columns))

    return [merge(runs) for runs in zip(*played, strict=True)]
