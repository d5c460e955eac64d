"""A table without a header: a student, then their choices, or then a topic and its figures."""

from collections import defaultdict
from decimal import Decimal

from grants.sheets.layout.guess import Guess
from grants.sheets.layout.sample import Sample, is_whole, most, shape
from grants.sheets.model import Role
from grants.sheets.notes import gettext_noop, note

UNCLEAR = gettext_noop("Without a heading, it is not clear what this column holds. Say which.")


def read(guess: Guess) -> None:
    sample = guess.sample
    first, *rest = sample.cells
    addresses = [index for index in sample.cells if sample.holds_addresses(index)]
    rest = [index for index in rest if index not in addresses]
    guess.take(Role.STUDENT, first)
    guess.take(Role.EMAIL, *addresses)
    figures = [index for index in rest if sample.holds_figures(index)]
    titles = [index for index in rest if index not in figures]
    if not addresses and (sample.holds_topics(first) or (not titles and len(figures) < 2)):
        _ask(guess, [first], Role.STUDENT, Role.TOPIC)
        _ask(guess, rest, Role.CHOICE, Role.PLACES, Role.SUPERVISOR)
    elif len(titles) == 1 and 1 <= len(figures) <= 2 and titles[0] < figures[0]:
        _pairs(guess, first, titles[0], figures)
    elif len(figures) == len(rest) in (2, 3) and sample.repeats(first):
        _pairs(guess, first, rest[0], rest[1:])
    else:
        _choices(guess, titles or figures)
        _ask(guess, figures if titles else [], Role.CHOICE, Role.RANK, Role.VALUE)


def _pairs(guess: Guess, student: int, topic: int, figures: list[int]) -> None:
    guess.take(Role.TOPIC, topic)
    ranks = [index for index in figures if _are_ranks(guess.sample, student, index)]
    others = [index for index in figures if index not in ranks]
    fractional = len(figures) == 1 and not all(map(is_whole, guess.sample.figures(figures[0])))
    if len(ranks) == 1 or (fractional and not ranks):
        guess.take(Role.RANK, *ranks)
        guess.take(Role.VALUE, *others)
    else:
        _ask(guess, figures, Role.RANK, Role.VALUE)


def _are_ranks(sample: Sample, student: int, index: int) -> bool:
    given: defaultdict[str, list[Decimal]] = defaultdict(list)
    for row in sample.rows:
        given[row.cell(student)].append(sample.number(row.cell(index)) or Decimal(0))
    return most((min(ranks) == 1 and max(ranks) <= len(ranks) for ranks in given.values()), 0.8)


def _choices(guess: Guess, columns: list[int]) -> None:
    sample = guess.sample
    whole = all(is_whole(figure) for index in columns for figure in sample.figures(index))
    if not (whole and sample.differ_within_rows(columns)):
        _ask(guess, columns, Role.CHOICE, Role.TOPIC, Role.RANK, Role.VALUE)
        return
    shared = [i for i in columns if sample.overlaps(i, columns) or sample.holds_topics(i)]
    shapes = {shape(cell) for index in shared or columns for cell in sample.stated(index)}
    for index in columns:
        # Ids such as "t1" and "t2" show their kinship by their form. A name or a comment does not.
        akin = most(shape(cell) in shapes - {"text"} for cell in sample.stated(index))
        if index in shared or (akin and len(columns) > 1):
            guess.take(Role.CHOICE, index)
        else:
            _ask(guess, [index], Role.CHOICE, Role.NAME, Role.FIRST_NAME)


def _ask(guess: Guess, columns: list[int], *roles: Role) -> None:
    for index in columns:
        guess.ask(index, note(UNCLEAR), *roles)
