"""Which columns each hold one of a student's choices."""

from collections import defaultdict

from grants.sheets import vocabulary
from grants.sheets.layout.guess import Guess
from grants.sheets.layout.sample import DATE, Sample, is_whole, most
from grants.sheets.model import STUDENT_ROLES, Role
from grants.sheets.notes import gettext_noop, note
from grants.sheets.text import column_letter
from grants.sheets.vocabulary import Series

RIVALS = gettext_noop(
    "This column and column %(other)s could both hold choice %(number)s. "
    "Say which of them names the topic."
)
MAYBE = gettext_noop("This column may hold topics that the students chose. Say whether it does.")
MOST_COLUMNS = 100  # more are a matrix's
Numbered = defaultdict[int, list[int]]  # columns, by the choice that their heading speaks of


def find(guess: Guess) -> None:
    """The columns whose headings are numbered as choices are."""
    sample = guess.sample
    _drop_titles(guess)
    numbered = _by_number(sample, guess.having(Role.CHOICE))
    plain = {n for n, found in numbered.items() if not all(_is_aside(sample, i) for i in found)}
    for number, found in _by_number(sample, _series(guess)).items():
        if number not in plain:
            numbered[number] += found
    columns = [index for found in numbered.values() for index in found]
    guess.take(Role.CHOICE, *columns)
    alone = [f[0] for f in numbered.values() if len(f) == 1 and not _is_aside(sample, f[0])]
    for number, found in numbered.items():
        if len(found) > 1:
            _settle(guess, number, found, alone)
        elif len(numbered) > 1 and not alone:
            continue  # every heading names a supervisor, say, so it is they who are chosen
        elif found[0] not in alone and not _is_pooled(sample, found[0], alone):
            guess.ask(found[0], note(MAYBE), Role.CHOICE)
    if numbered:
        _ask_about_gaps(guess, numbered)


def _by_number(sample: Sample, columns: list[int]) -> Numbered:
    numbered: Numbered = defaultdict(list)
    for index in columns:
        numbered[vocabulary.position(sample.headings[index]) or 0].append(index)
    return numbered


def _is_aside(sample: Sample, index: int) -> bool:
    return vocabulary.is_about_a_choice(sample.headings[index])


def _is_pooled(sample: Sample, index: int, others: list[int]) -> bool:
    return sample.holds_topics(index) or sample.overlaps(index, others)


def _drop_titles(guess: Guess) -> None:
    """Among other columns of figures, "Social choice 2" is a topic of a matrix."""
    sample, found = guess.sample, guess.having(Role.CHOICE)
    titles = [i for i in found if vocabulary.series(sample.headings[i]) in (Series.OTHER, None)]
    if found and titles == found and sample.holds_figures(*found):
        lone = len({vocabulary.position(sample.headings[index]) for index in found}) == 1
        if any(sample.holds_figures(i) for i in guess.unknown) and (
            lone or all(sample.is_topic(sample.headings[index]) for index in found)
        ):
            guess.unknown = sorted([*guess.unknown, *found])
            guess.roles = {i: role for i, role in guess.roles.items() if i not in found}


def _series(guess: Guess) -> list[int]:
    """Headings such as "Rank 1" or "Project 1", above cells that bear them out."""
    sample = guess.sample
    if guess.has(Role.TOPIC) and not guess.has(Role.CHOICE):
        return []
    found: defaultdict[Series | None, list[int]] = defaultdict(list)
    for index in sorted([*guess.unknown, *guess.having(Role.MATRIX)]):
        if not sample.is_topic(sample.headings[index]):
            found[vocabulary.series(sample.headings[index])].append(index)
    ranks, topics = found[Series.RANKS], found[Series.TOPICS]
    if not any(sample.holds_words(index) for index in topics):
        topics = topics if not ranks and _are_topic_numbers(guess, topics) else []
    columns = ranks + topics
    if not any(map(sample.stated, columns)):
        return []
    firsts = [same[0] for same in _by_number(sample, columns).values()]
    if len(firsts) == 1 and not guess.has(Role.CHOICE):
        return columns if all(map(sample.holds_words, columns)) else []
    fractions = any(not is_whole(figure) for index in ranks for figure in sample.figures(index))
    if (fractions and not sample.holds_topics(*ranks)) or not sample.differ_within_rows(firsts):
        for index in columns:
            guess.ask(index, note(MAYBE), Role.CHOICE)
    return columns


def _are_topic_numbers(guess: Guess, columns: list[int]) -> bool:
    """Under "Project 1", 12 may be the first project chosen, or project 1's rank or value."""
    sample, cells = guess.sample, guess.options.cells
    if cells == "values" or guess.has(Role.CHOICE) or not look_chosen(sample, columns):
        return False
    # A title is written for people to read, and "project_1" is the name of a field.
    are_fields = all("_" in sample.headings[index] for index in columns)
    recur = any(sample.overlaps(index, columns) for index in columns)
    guess.numbers_are_topics = cells == "ranks" or (are_fields and recur)
    return guess.numbers_are_topics


def look_chosen(sample: Sample, columns: list[int]) -> bool:
    """Whole numbers that are no ranks, filled in from the left, and none twice in a row."""
    if not 2 <= len(columns) <= MOST_COLUMNS or not sample.holds_figures(*columns):
        return False
    rows = [[row.cell(index) for index in columns] for row in sample.rows]
    blanks = [[sample.is_nothing(cell) for cell in cells] for cells in rows]
    return (
        all(is_whole(figure) for index in columns for figure in sample.figures(index))
        and most((row == sorted(row) for row in blanks), 0.9)
        and most((len(set(cells)) == len(cells) for cells in sample.across(columns)), 0.9)
        and not sample.could_be_ranks(columns)
    )


def _settle(guess: Guess, number: int, rivals: list[int], others: list[int]) -> None:
    """Several headings speak of one choice: its topic, the reason for it, its supervisor."""
    sample = guess.sample
    left = [index for index in rivals if guess.told.get(index, Role.CHOICE) is Role.CHOICE]
    tests = (
        lambda index: index in guess.told,
        sample.holds_topics,
        lambda index: not _is_aside(sample, index),
        lambda index: bool(sample.stated(index)),
        lambda index: sample.overlaps(index, others),
        lambda index: sample.holds_words(index) and any(map(sample.holds_words, others)),
    )
    for test in tests:
        left = list(filter(test, left)) or left
    guess.take(Role.IGNORED, *(index for index in rivals if index not in left))
    # A form repeats a question in each of its branches, and a table may have columns for ties.
    branches = all(len(cells) == 1 for cells in sample.across(left))
    ties = sample.differ_within_rows(left) and all(
        _is_pooled(sample, index, [*others, *left]) for index in left
    )
    if len(left) > 1 and not branches and not ties:
        for index in left:
            other = column_letter(next(other for other in left if other != index))
            guess.ask(index, note(RIVALS, other=other, number=number), Role.CHOICE)


def _ask_about_gaps(guess: Guess, numbered: Numbered) -> None:
    """Some choices have no number: "Last choice", or "Favourite" before "2nd choice"."""
    sample, chosen = guess.sample, guess.having(Role.CHOICE)
    spare = [*guess.spare(), *guess.having(Role.TOPIC, Role.RANK)]
    for index in filter(sample.holds_words, spare):
        numberless = not vocabulary.position(sample.headings[index])
        is_choice = numberless and vocabulary.CHOOSING.search(sample.words(index))
        if is_choice and (index not in guess.unknown or _is_pooled(sample, index, chosen)):
            guess.ask(index, note(MAYBE), Role.CHOICE)
    for number, found in numbered.items():
        if number > 1 and number - 1 not in numbered:
            before = [i for i in spare if i < min(found) and not _is_aside(sample, i)]
            pooled = [index for index in before if _is_pooled(sample, index, chosen)]
            for index in pooled or sorted(filter(sample.holds_words, before))[-1:]:
                guess.ask(index, note(MAYBE), Role.CHOICE)


def suspect(guess: Guess) -> None:
    """What would pass for a list of students may hold choices under headings of its own."""
    sample = guess.sample
    columns = [
        index
        for index in guess.spare()[:MOST_COLUMNS]
        if sample.holds_words(index) and not vocabulary.is_personal(sample.headings[index])
    ]
    known = [index for index in columns if sample.holds_topics(index)]
    if len(known) > 1 and sample.differ_within_rows(known):
        guess.take(Role.CHOICE, *known)
        return
    numbered = [index for index in columns if vocabulary.series(sample.headings[index])]
    shared = [index for index in columns if sample.overlaps(index, columns)]
    worded = [index for index in guess.spare() if vocabulary.CHOOSING.search(sample.words(index))]
    topical = [index for index in columns if vocabulary.OF_TOPICS.search(sample.words(index))]
    suspects = {
        *(i for i in topical if len(topical) > 1 or vocabulary.WISHING.search(sample.words(i))),
        *known,
        *(numbered if len(numbered) > 1 else []),
        *(shared if sample.differ_within_rows(shared) else []),
        *(i for i in worded if not vocabulary.is_personal(sample.headings[i])),
    }
    for index in columns:  # under the same heading as the column before
        if not sample.headings[index] and index - 1 in suspects:
            suspects.add(index)
    for index in suspects:
        guess.ask(index, note(MAYBE), Role.CHOICE, Role.RANKING)


def find_respondent(guess: Guess) -> None:
    """Whatever its heading, a column of addresses, or the only one before the choices."""
    if guess.has(*STUDENT_ROLES):
        return
    sample, first = guess.sample, guess.having(Role.CHOICE, Role.RANKING)[0]
    spare = [i for i in guess.spare() if i in guess.unknown and not DATE.match(sample.cells[i][0])]
    addresses = [index for index in spare if sample.holds_addresses(index)]
    before = [index for index in spare if index < first]
    if len(addresses) == 1:
        guess.take(Role.EMAIL, *addresses)
    elif len(before) == 1 and not sample.repeats(*before):
        guess.take(Role.STUDENT, *before)
