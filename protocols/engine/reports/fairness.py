"""Whether a matching is in merit order, told by one of OR-Tools' flows and no deferred acceptance.

Where rules nest, the sets of pairs that fit are a matroid. So heavier awards fill the room of
every pair that a student prefers just when, among the awards and those pairs, each counted as a
student of its own, no set that fits is heavier than the awards.
"""

from collections.abc import Mapping
from dataclasses import replace

from ..inputs.model import MAX_COUNT, Pair
from ..runs.state import State
from .appraisal import best_value


def in_merit_order(state: State, matching: Mapping[int, int]) -> bool:
    """For one fund, or for rules that nest."""
    competition = state.competition
    position = {student: number for number, student in enumerate(competition.students)}

    def priority(pair: Pair) -> tuple[int, int]:
        return pair.value, -position[pair.student]

    awards = [state.pairs_of(student)[topic] for student, topic in matching.items()]
    rank = {award.student: award.rank for award in awards}
    missed = (
        pair
        for student in competition.students
        for pair in state.choices(student)
        if pair.rank < rank.get(student, MAX_COUNT + 1)
    )
    strongest = {pair.topic: pair for pair in sorted(missed, key=priority)}
    contenders = [*awards, *strongest.values()]
    weight = {key: number for number, key in enumerate(sorted({*map(priority, contenders)}), 1)}
    pairs = tuple(Pair(n, p.topic, 1, weight[priority(p)]) for n, p in enumerate(contenders))
    rules = competition.rules and replace(competition.rules, student_groups={})
    apart = replace(
        competition, students=tuple(range(len(pairs))), pairs=pairs, least_value=0, rules=rules
    )
    return best_value(apart, pairs) == sum(pair.value for pair in pairs[: len(awards)])
