"""The protocols side by side, on the same imagined students."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from random import Random
from typing import NamedTuple, Self

from ..base import reading
from ..base.errors import Refused, gettext_noop
from ..base.values import to_text
from ..deciding.matching import best_matching, value_of
from ..inputs.model import Json, Protocol
from ..inputs.suiting import suitable_protocols
from ..runs.state import State
from .simulation import best_possible, simulate


class _Trial(NamedTuple):
    value: int
    best_possible: int
    filled: int
    waves: int


@dataclass(frozen=True)
class Prospect:
    """How one protocol fared, with an entry a simulated run; none if it was not played."""

    protocol: Protocol
    available: bool
    values: tuple[int, ...] = ()
    best_possible: tuple[int, ...] = ()
    filled: tuple[int, ...] = ()
    waves: tuple[int, ...] = ()
    """The waves still to come, counting the offers now open as the first."""

    def to_json(self) -> Json:
        return {
            "protocol": self.protocol.value,
            "available": self.available,
            "values": [to_text(value) for value in self.values],
            "best_possible": [to_text(value) for value in self.best_possible],
            "filled": list(self.filled),
            "waves": list(self.waves),
        }

    @classmethod
    def from_json(cls, data: Json) -> Self:
        return cls(
            Protocol(data["protocol"]),
            data["available"],
            tuple(map(reading.units, data["values"])),
            tuple(map(reading.units, data["best_possible"])),
            tuple(data["filled"]),
            tuple(data["waves"]),
        )


def forecast(
    state: State,
    *,
    leave: float,
    raise_bar: float,
    runs: int,
    seed: int,
    only: Collection[Protocol] = tuple(Protocol),
    progress: Callable[[int], None] | None = None,
    in_advance: float = 0,
) -> list[Prospect]:
    """Play each protocol `runs` times from this state, calling `progress` with the runs done.

    A student who has not accepted leaves with probability `leave`. One who stays gives up their
    last-ranked topics with probability `raise_bar`, keeping at least their first choice. One who
    holds no offer answers in advance with probability `in_advance`.
    """
    if not (0 <= leave <= 1 and 0 <= raise_bar <= 1 and 0 <= in_advance <= 1 and runs > 0):
        raise Refused(gettext_noop("A forecast needs chances from 0 to 1 and at least one run."))
    reachable = (state.protocol, *state.protocol.switches) if state.steps else tuple(Protocol)
    available = [p for p in suitable_protocols(state.competition) if p in reachable]
    trials: dict[Protocol, list[_Trial]] = {p: [] for p in available if p in only}
    ranks = {s: sorted({p.rank for p in state.choices(s)}) for s in state.competition.students}
    # Apart, so that the same students want the same topics whatever the share.
    random, habits = Random(seed), Random(f"in advance {seed}")
    for done in range(1, runs + 1):
        cuts = {s: _draw_cut(random, ranks[s], leave, raise_bar) for s in ranks}
        for student in state.accepted:
            cuts[student] = max(cuts[student], state.worst_rank(student))
        best = best_possible(state, cuts)
        early = [s for s in ranks if habits.random() < in_advance] if in_advance else []
        for protocol, results in trials.items():
            played = simulate(replace(state, protocol=protocol), cuts, in_advance=early)
            matching = best_matching(played.state)
            value = value_of(played.state, matching)
            results.append(_Trial(value, best, len(matching), len(played.waves)))
        if progress:
            progress(done)
    return [Prospect(p, p in available, *zip(*trials.get(p, ()), strict=True)) for p in Protocol]


def _draw_cut(random: Random, ranks: list[int], leave: float, raise_bar: float) -> int:
    if not ranks or random.random() < leave:
        return 0
    if len(ranks) > 1 and random.random() < raise_bar:
        return random.choice(ranks[:-1])
    return ranks[-1]
