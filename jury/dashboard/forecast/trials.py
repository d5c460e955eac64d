"""Simulated runs, one at a time, so that whoever plays them can stop."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, count
from random import Random

from protocols import engine
from protocols.engine import Prospect, Protocol
from protocols.engine.forecasts import _draw_cut

# A protocol that makes one offer at a time goes over all the pairs for every grant to fill.
MOST_PAIRS_TIMES_GRANTS = 5_000_000
IN_FEW_WAVES = (Protocol.SAFE, Protocol.ROLLING)

Trial = list[Prospect]
"""One run of each protocol, against the same imagined students."""


def trials(state: engine.State, *, leave: float, raise_bar: float, seed: int) -> Iterator[Trial]:
    competition = state.competition
    to_fill = min(state.grants, len(competition.students)) - len(state.accepted)
    too_large = len(competition.pairs) * to_fill > MOST_PAIRS_TIMES_GRANTS
    # A run under Max can switch to nothing, so there is no quick protocol to play in its place.
    locked_in = state.steps and not state.protocol.switches
    for next_seed in count(seed):
        if not too_large:
            yield engine.forecast(state, leave=leave, raise_bar=raise_bar, runs=1, seed=next_seed)
        elif locked_in:
            yield [Prospect(protocol, protocol is state.protocol) for protocol in Protocol]
            return
        else:
            yield _quick_trial(state, leave, raise_bar, Random(next_seed))


def merged(played: Sequence[Trial]) -> list[Prospect]:
    def merge(runs: Sequence[Prospect]) -> Prospect:
        columns = zip(*((r.values, r.best_possible, r.filled, r.waves) for r in runs), strict=True)
        return Prospect(runs[0].protocol, runs[0].available, *(tuple(chain(*c)) for c in columns))

    return [merge(runs) for runs in zip(*played, strict=True)]


def _quick_trial(state: engine.State, leave: float, raise_bar: float, random: Random) -> Trial:
    """As `engine.forecast` does it, but playing only the protocols that take few waves."""
    cuts = {
        student: _draw_cut(
            random, sorted({p.rank for p in state.choices(student)}), leave, raise_bar
        )
        for student in state.competition.students
    }
    cuts |= {student: max(cuts[student], state.worst_rank(student)) for student in state.accepted}
    best = engine.best_possible(state, cuts)

    def play(protocol: Protocol) -> Prospect:
        if protocol not in IN_FEW_WAVES:
            reachable = not state.steps or protocol in (state.protocol, *state.protocol.switches)
            return Prospect(protocol, reachable)
        played = engine.simulate(replace(state, protocol=protocol), cuts)
        matching = engine.best_matching(played.state)
        value = engine.value_of(played.state, matching)
        return Prospect(protocol, True, (value,), (best,), (len(matching),), (len(played.waves),))

    return [play(protocol) for protocol in Protocol]
