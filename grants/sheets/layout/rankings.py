"""A whole ranking in one cell, as Microsoft Forms writes it: "Tides;Moss;Frost;"."""

from collections import Counter
from collections.abc import Sequence

from grants.sheets import vocabulary
from grants.sheets.layout.guess import Guess
from grants.sheets.layout.sample import most
from grants.sheets.model import STUDENT_ROLES, TOPIC_DETAILS, Role
from grants.sheets.notes import gettext_noop, note
from grants.sheets.text import match_key

SEPARATORS = ";\n|>,"
MAYBE = gettext_noop(
    "Each cell of this column lists several things. "
    "Say whether they are a student’s topics, with the best first."
)


def separator(cells: Sequence[str]) -> str:
    """The first that these cells use. A comma comes last, since titles have them too."""
    are_ids = all(any(map(str.isdigit, word)) for cell in cells for word in cell.split())
    marks = SEPARATORS + " " * are_ids
    return next((mark for mark in marks if any(mark in cell for cell in cells)), ";")


def split(cell: str, mark: str) -> list[str]:
    return [piece.strip() for piece in cell.split(mark) if piece.strip()]


def find(guess: Guess) -> None:
    sample = guess.sample
    lists_topics = guess.has(Role.TOPIC) and (
        guess.has(*TOPIC_DETAILS) or not (guess.names_students or guess.has(Role.EMAIL, Role.NAME))
    )
    if lists_topics or guess.has(Role.MATRIX) or not (guess.has(*STUDENT_ROLES) or guess.unknown):
        return
    columns = [*guess.spare(), *guess.having(Role.TOPIC, Role.RANK)]
    verdicts = {
        index: verdict
        for index in columns
        if not vocabulary.is_personal(sample.headings[index])
        if (verdict := _is_ranking(guess, index)) is not False
    }
    sure = [index for index, verdict in verdicts.items() if verdict]
    if len(sure) == 1:
        guess.take(Role.RANKING, *sure)
    elif sure or not any(map(sample.holds_figures, guess.unknown)):
        for index in sure or verdicts:
            guess.ask(index, note(MAYBE), Role.RANKING)


def _is_ranking(guess: Guess, index: int) -> bool | None:
    """None for lists that may be in no order, as ticked boxes are."""
    sample = guess.sample
    cells = [cell for cell in sample.stated(index) if not sample.is_topic(cell)]
    mark = separator(cells)
    if not any(mark in cell and sample.number(cell) is None for cell in cells):
        return False
    lists = [tuple(map(match_key, split(cell, mark))) for cell in cells]
    known = most(sample.is_topic(piece) for pieces in lists for piece in pieces)
    same = len(set(map(frozenset, lists))) == 1 and len(lists[0]) > 1
    shuffled = same and len(set(lists)) > 1
    counts = Counter(piece for pieces in set(lists) for piece in pieces)
    recur = most((count > 1 for count in counts.values()), 0.25)
    as_forms_do = all(cell.endswith(";") for cell in cells)
    are_lists = known or recur or as_forms_do
    heading = sample.words(index)
    if vocabulary.ORDERING.search(heading):
        return True if are_lists or mark == ";" else None
    of_topics = known or vocabulary.OF_TOPICS.search(heading)
    if (shuffled and mark == ";") or (of_topics and same and as_forms_do):
        return True
    return None if as_forms_do or (of_topics and are_lists) else False
