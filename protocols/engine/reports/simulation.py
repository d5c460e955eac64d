"""A run played to its end against students who answer truthfully."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from ..deciding.offers import decision
from ..inputs.model import MAX_COUNT, Pair
from ..runs.events import Accepted, Answer, Declined, Event, Narrowed, Withdrew
from ..runs.state import State
from .appraisal import best_value


class Reply(NamedTuple):
    student: int
    topics: tuple[int, ...]
    accepted: bool


@dataclass(frozen=True)
class Simulation:
    state: State
    waves: list[list[Reply]]
    events: list[Event]


def simulate(
    state: State,
    true_cuts: Mapping[int, int],
    *,
    full: bool = True,
    in_advance: Collection[int] = (),
) -> Simulation:
    """Answer all open offers, ask the protocol again, and so on until nothing is offered.

    `true_cuts` holds the worst rank that each student would accept: 0 for none, absent for any.
    With `full`, one who declines names that rank or withdraws; without, they only say no.
    Those `in_advance` name it before any offer, and accept one as it is made, which takes no wave.
    """
    waves: list[list[Reply]] = []
    early = set(in_advance) - state.promises.keys()
    events: list[Event] = [*_shorter_lists(state, early, true_cuts)]
    state = state.after(*events) if events else state
    while True:
        if (offered := decision(state)).offers:
            events.append(offered)
            state = state.after(offered)
            if at_once := [Accepted(student) for student in offered.offers if student in early]:
                events += at_once
                state = state.after(*at_once)
                continue
        if not state.open:
            return Simulation(state, waves, events)
        answers = [_answer(state, s, true_cuts.get(s, MAX_COUNT), full) for s in state.open]
        waves.append(
            [Reply(a.student, state.open[a.student], type(a) is Accepted) for a in answers]
        )
        events += answers
        state = state.after(*answers)


def best_possible(state: State, true_cuts: Mapping[int, int] | None = None) -> int:
    """The best value over the pairs that neither an answer nor a true cut rules out."""
    return best_value(state.competition, possible_pairs(state, true_cuts))


def possible_pairs(state: State, true_cuts: Mapping[int, int] | None = None) -> list[Pair]:
    competition, cuts = state.competition, true_cuts or {}
    pairs = [
        pair
        for pair in competition.table.pairs
        if pair.rank <= state.cuts.get(pair.student, MAX_COUNT)
    ]
    # A promise outlives a correction that takes its value below the least fundable.
    for student, topics in state.promises.items():
        pairs += (p for p in state.pairs_on(student, topics) if p.value < competition.least_value)
    return [p for p in pairs if p.rank <= cuts.get(p.student, MAX_COUNT)]


def _shorter_lists(state: State, students: set[int], true_cuts: Mapping[int, int]) -> list[Answer]:
    cuts = {student: true_cuts.get(student, MAX_COUNT) for student in sorted(students)}
    return [
        Narrowed(student, cut) if cut else Withdrew(student)
        for student, cut in cuts.items()
        if any(pair.rank > cut for pair in state.choices(student))
    ]


def _answer(state: State, student: int, true_cut: int, full: bool) -> Answer:
    worst = state.worst_rank(student)
    if worst <= true_cut:
        return Accepted(student)
    if not full:
        return Declined(student, worst - 1)
    return Declined(student, true_cut) if true_cut else Withdrew(student)
