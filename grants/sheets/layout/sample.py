"""The top of a table, and what its cells show about its columns."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from decimal import Decimal
from functools import cache, cached_property, lru_cache
from itertools import islice

from grants.sheets import numbers, vocabulary
from grants.sheets.model import Row, Sheet
from grants.sheets.text import is_address, line, match_key, words

CELLS = 50  # of each column
ROWS = 100  # whose cells are compared with each other
SEARCHED_ROWS = 5000
TICKS = {*vocabulary.YES_OR_NO, "x", "ok", ""} - {"0", "1", "0 0", "1 0"}
DATE = re.compile(r"[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{1,4}\b")


def is_figure(cell: str) -> bool:
    return numbers.number(cell) is not None or numbers.worded_rank(cell) is not None


def is_whole(figure: Decimal) -> bool:
    return figure == figure.to_integral_value()


def most(truths: Iterable[object], share: float = 0.5) -> bool:
    found = [bool(truth) for truth in truths]
    return sum(found) > share * len(found)


def shape(cell: str) -> str:
    """Equal for "s1" and "s12", and for any two addresses, numbers or phrases."""
    if is_address(cell):
        return "@"
    if not any(map(str.isdigit, cell)):
        return "text"
    return "0" if numbers.number(cell) is not None else re.sub("[0-9]+", "0", cell.casefold())


class Sample:
    def __init__(self, header: Row, sheet: Sheet, topics: Collection[str]) -> None:
        self.headings = [line(cell) for cell in header.cells]
        self._topics = topics
        body = list(islice((r for r in sheet.rows if r.number > header.number), SEARCHED_ROWS))
        self.rows = body[:ROWS]
        found: dict[int, list[str]] = {index: [] for index in range(len(self.headings))}
        for row in body:
            for index, cell in enumerate(row.cells[: len(self.headings)]):
                if cell and len(found[index]) < CELLS and not cell.isspace():
                    found[index].append(cell.strip())
        # The first filled cells of each column that has a heading or holds something.
        self.cells = {i: cells for i, cells in found.items() if cells or self.headings[i]}
        self.is_nothing = cache(vocabulary.is_nothing)
        self.number = cache(numbers.number)
        self.stated = cache(self._stated)
        self._spread = lru_cache(4)(self._find_spread)
        self._is_figure = cache(is_figure)

    def _stated(self, index: int) -> list[str]:
        return [cell for cell in self.cells[index] if not self.is_nothing(cell)]

    def words(self, index: int) -> str:
        return words(self.headings[index])

    def keys(self, *indexes: int) -> set[str]:
        return {match_key(cell) for index in indexes for cell in self.stated(index)}

    def figures(self, index: int) -> list[Decimal]:
        return [n for cell in self.stated(index) if (n := self.number(cell)) is not None]

    def across(self, indexes: Sequence[int]) -> list[list[str]]:
        """What each row states in these columns, for the rows that state anything."""
        rows = ([row.cell(index) for index in indexes] for row in self.rows)
        stated = ([cell for cell in cells if not self.is_nothing(cell)] for cells in rows)
        return [cells for cells in stated if cells]

    @cached_property
    def _topic_keys(self) -> set[str]:
        return set(map(match_key, self._topics))

    def is_topic(self, text: str) -> bool:
        """Whether the campaign, or another sheet, has this title."""
        return bool(self._topics) and match_key(text) in self._topic_keys

    def holds_topics(self, *indexes: int) -> bool:
        return most(self.is_topic(cell) for index in indexes for cell in self.stated(index))

    def holds_figures(self, *indexes: int) -> bool:
        return most(self._is_figure(cell) for index in indexes for cell in self.stated(index))

    def holds_addresses(self, index: int) -> bool:
        return most(map(is_address, self.stated(index)))

    def holds_words(self, index: int) -> bool:
        """As a title does, and a number, a date, an address or a tick does not."""
        return most(
            not (is_figure(cell) or is_address(cell) or DATE.match(cell) or words(cell) in TICKS)
            for cell in self.stated(index)
        )

    def repeats(self, index: int) -> bool:
        """More often than a few students answer twice."""
        return len(self.keys(index)) <= 0.75 * len(self.stated(index))

    def overlaps(self, index: int, others: Iterable[int]) -> bool:
        """Choices come from one list, so what one column holds turns up in the others."""
        columns = tuple(others)
        spread, own = self._spread(columns), int(index in columns)
        return most((spread[match_key(cell)] > own for cell in self.stated(index)), 0.25)

    def _find_spread(self, columns: tuple[int, ...]) -> Counter[str]:
        """In how many of these columns each thing stands."""
        return Counter(key for index in set(columns) for key in self.keys(index))

    def differ_within_rows(self, indexes: Sequence[int]) -> bool:
        """Few people choose a topic twice."""
        rows = [cells for cells in self.across(indexes) if len(cells) > 1]
        return not most(len(set(map(match_key, cells))) < len(cells) for cells in rows)

    def could_be_ranks(self, indexes: Sequence[int]) -> bool:
        rows = [[self.number(cell) or 1 for cell in cells] for cells in self.across(indexes)]
        return all(max(row) <= len(indexes) for row in rows) or most((1 in r for r in rows), 0.8)
