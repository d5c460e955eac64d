"""Which columns make a matrix of students and topics, and which only stand beside one."""

from collections.abc import Iterator
from decimal import Decimal

from grants.sheets import numbers, vocabulary
from grants.sheets.layout import choices
from grants.sheets.layout.guess import Guess
from grants.sheets.layout.sample import Sample, is_figure, is_whole, most
from grants.sheets.model import STUDENT_ROLES, TOPIC_DETAILS, Cells, Role, Table
from grants.sheets.notes import gettext_noop, note
from grants.sheets.text import is_address, words

ODD = gettext_noop(
    "This column is unlike the others, and may not be part of the matrix. Say whether it is."
)
FAR = 5  # times the largest figure of the other columns
FEW = 5  # a rank up to this is never odd, though the columns be fewer


def find(guess: Guess) -> None:
    sample, told = guess.sample, guess.options.cells
    corner = {}
    if guess.unknown and not guess.has(*STUDENT_ROLES, Role.TOPIC):
        corner = _corner(sample, guess.unknown)
    columns = [i for i in guess.unknown if i not in corner and _could_be_in(sample, i)]
    # A student's mark or age may stand beside a matrix, but does not make one.
    odd = [i for i in columns if vocabulary.is_measure(sample.headings[i])]
    odd = [i for i in odd if not sample.is_topic(sample.headings[i])]
    plain = [index for index in columns if index not in odd]
    with_figures = sum(any(map(is_figure, sample.cells[index])) for index in plain)
    lone = guess.having(Role.RANK, Role.VALUE)
    # One column of figures beside a list of students is more likely a year or a telephone.
    enough = 1 if (told or corner) and not lone else 2
    if with_figures < enough or (guess.has(*TOPIC_DETAILS) and not told):
        return
    if lone and any(sample.holds_words(i) for i in guess.unknown if i not in corner):
        return  # a table of pairs, whose topics stand under an unknown heading
    guess.roles |= corner
    if not guess.has(Role.TOPIC) and _are_choices(guess, plain):
        guess.take(Role.CHOICE, *plain)
        guess.numbers_are_topics = True
        return
    guess.take(Role.MATRIX, *plain)
    rest = [index for index in plain if index not in guess.told and sample.figures(index)]
    for index in [*odd, *lone, *_unlike(sample, rest, told)]:
        if not sample.is_topic(sample.headings[index]):
            guess.ask(index, note(ODD), Role.MATRIX)


def _corner(sample: Sample, unknown: list[int]) -> dict[int, Role]:
    """The column that names the rows of a matrix: the first, unless another evidently does."""

    def names_rows(index: int) -> bool:
        cells = sample.cells[index]
        says_so = not sample.headings[index] or vocabulary.CORNER.fullmatch(sample.words(index))
        return bool(
            cells and (all(map(is_address, cells)) or (says_so and not any(map(is_figure, cells))))
        )

    corner = next(filter(names_rows, unknown), unknown[0])
    turned = (
        vocabulary.TOPICS_BY_STUDENTS.fullmatch(sample.words(corner))
        or any(map(is_address, sample.headings))
        or (sample.holds_words(corner) and sample.holds_topics(corner))
    )
    return {corner: Role.TOPIC if turned else Role.STUDENT}


def _could_be_in(sample: Sample, index: int) -> bool:
    cells = sample.cells[index]
    return (
        bool(sample.headings[index])
        and not vocabulary.NEVER_A_TOPIC.fullmatch(sample.words(index))
        and (len(cells) < 2 or any(is_figure(cell) or sample.is_nothing(cell) for cell in cells))
    )


def _are_choices(guess: Guess, columns: list[int]) -> bool:
    """Whether the figures are the numbers of topics."""
    sample = guess.sample
    if guess.options.cells in ("topics", "values"):
        return guess.options.cells == "topics"
    return (
        not any(sample.is_topic(sample.headings[index]) for index in columns)
        and choices.look_chosen(sample, columns)
        and all(sample.is_topic(cell) for index in columns for cell in sample.stated(index))
    )


def _unlike(sample: Sample, columns: list[int], told: Cells | None) -> Iterator[int]:
    """Columns that are no ranks though the others are, or that dwarf all the others."""
    if len(columns) < 3:
        return
    tallest, second, *_ = sorted(columns, key=lambda i: max(sample.figures(i)), reverse=True)
    if min(sample.figures(tallest)) > FAR * max([Decimal(FEW), *sample.figures(second)]):
        yield tallest
    if told == "values":
        return
    last = max(len(columns), FEW)
    ranks = [
        index
        for index in columns
        if all(map(is_whole, sample.figures(index)))
        and not all(figure > last for figure in sample.figures(index))
    ]
    others = sorted(set(columns).difference(ranks))
    if others and len(ranks) >= max(2, len(others)) and _are_rankings(sample, ranks):
        # Halves are ranks where two topics share them, and a last choice follows the others.
        yield from () if _are_rankings(sample, columns) else others


def _are_rankings(sample: Sample, columns: list[int]) -> bool:
    rows = [
        [sample.number(cell) or Decimal(0) for cell in cells] for cells in sample.across(columns)
    ]
    return most(
        (
            1 <= min(row) < 2
            and max(row) <= max(len(columns), FEW)
            and all(is_whole(rank) or row.count(rank) > 1 for rank in row)
            for row in rows
        ),
        0.8,
    )


def evident_cells(table: Table, sample: Sample) -> Cells | None:
    """What a matrix holds, where it shows. Whole numbers and halves can be either."""
    columns = table.having(Role.MATRIX)
    cells = {cell for c in columns if not c.could_be for cell in sample.cells[c.index]}
    figures = {cell: numbers.number(cell) for cell in cells}
    if any(figure is None and numbers.worded_rank(cell) for cell, figure in figures.items()):
        return "ranks"
    if any(figure and figure.as_integer_ratio()[1] > 2 for figure in figures.values()):
        return "values"
    question, _ = vocabulary.grid_heading(columns[0].heading)
    return "ranks" if vocabulary.RANKING.search(words(question)) else None
