"""The safe rule: offer at once to everyone whose offer cannot be regretted.

docs/protocols.md gives the argument; the names here are those of its four steps.
"""

from bisect import bisect_left
from collections.abc import Iterator
from itertools import chain, islice

import numpy as np

from ..base.values import MAX_VALUE
from ..inputs.model import Pair
from ..inputs.table import Ints, Table, ints
from ..runs.state import State
from ..solvers.flows import largest_matching
from ..solvers.matcher import Seat
from .market import Market


def safe_students(state: State) -> list[int]:
    market = Market(state)
    market.keep(state.accepted)
    gains = market.gains()
    always = [] if state.open else market.best_newcomer(gains)

    # What each student with an open offer could still want after declining it.
    fallbacks = {s: state.choices(s, state.worst_rank(s) - 1) for s in state.open}
    bar = _bar(market, gains, fallbacks)

    # Prices only rise from here, so nobody else could have a copy placed.
    table = market.table
    contenders = [table.students[i] for i in np.unique(table.student[market.rows[gains > bar]])]
    lists = fallbacks | {student: state.choices(student) for student in contenders}
    copies = [copy for pairs in lists.values() for copy in _copies(table, pairs, bar)]

    market.keep(state.open)
    hopes = [(max(copy.weights.values()), i) for i, copy in enumerate(copies)]
    placed = market.matcher.grow(hopes, copies.__getitem__, bar)
    return always + [student for student in placed if student not in state.open]


def safe_under_rules(state: State) -> list[int]:
    """Step 3 alone: the sizes of the funds do the work of the bar.

    With no offer open, the first copy to be placed is that of Algorithm 1's next student.
    """
    market = Market(state)
    market.keep(state.promises)
    table, matcher = market.table, market.matcher
    fallbacks = (state.choices(s, state.worst_rank(s) - 1) for s in state.open)
    copies = [copy for pairs in fallbacks for copy in _copies(table, pairs, 0)]

    # A waiting student's copy is known by its last row, and made only if it comes to the top.
    rows = market.rows[np.lexsort((table.rank[market.rows], table.student[market.rows]))]
    students, ranks = table.student[rows], table.rank[rows]
    last = (np.diff(students, append=-1) != 0) | (np.diff(ranks, append=0) != 0)
    scale = len(table.students) + 1
    values, ties = np.divmod(table.weight[rows], scale)
    best_so_far = np.maximum.accumulate(students * (MAX_VALUE + 1) + values) % (MAX_VALUE + 1)
    hopes = chain(
        zip((best_so_far * scale + ties)[last].tolist(), rows[last].tolist(), strict=True),
        ((max(copy.weights.values()), ~i) for i, copy in enumerate(copies)),
    )

    def copy_of(key: int) -> Seat:
        if key < 0:
            return copies[~key]
        student, _, rank, _ = table.pairs[key]
        return Seat(student, table.weights(state.choices(student, rank)))

    free = market.free_grants(node for copy in copies for node in copy.weights)
    placed = islice(matcher.grow(hopes, copy_of), free)
    return [student for student in placed if student not in state.open]


def _bar(market: Market, gains: Ints, fallbacks: dict[int, list[Pair]]) -> int:
    """The least gain, 0 or more, such that no more students than grants can beat it at once."""
    state, table = market.state, market.table
    promised = [(s, topic) for s, topics in state.promises.items() for topic in topics]
    # A value corrected since an offer may have brought back a pair that the offer lacks.
    promised += [
        (s, p.topic)
        for s, pairs in fallbacks.items()
        for p in pairs
        if p.topic not in state.open[s]
    ]
    order = np.flatnonzero(gains > 0)
    order = order[np.argsort(-gains[order])]
    rows = market.rows[order]
    students = np.append(ints(table.position[s] for s, _ in promised), table.student[rows])
    nodes = np.append(ints(table.network.node[t] for _, t in promised), table.node[rows])

    def too_many(last: int) -> bool:
        end = len(promised) + last + 1
        return largest_matching(table.network, students[:end], nodes[:end]) > state.grants

    # The bar is usually near the top, where the flows are small: gallop down, then bisect.
    low = high = state.grants - len(state.promises)
    while high < len(rows) and not too_many(high):
        low, high = high + 1, 2 * high + 1
    high = min(high, len(rows))
    last = bisect_left(range(high), True, min(low, high), key=too_many)
    return int(gains[order[last]]) if last < len(rows) else 0


def _copies(table: Table, pairs: list[Pair], bar: int) -> Iterator[Seat]:
    """One copy of a student for each cut that adds a pair heavier than the bar."""
    weighed = zip(pairs, table.weights(pairs).items(), strict=True)
    kept = [(pair, entry) for pair, entry in weighed if entry[1] > bar]
    for count, (pair, _) in enumerate(kept, 1):
        if count == len(kept) or kept[count][0].rank > pair.rank:
            yield Seat(pair.student, dict(entry for _, entry in kept[:count]))
