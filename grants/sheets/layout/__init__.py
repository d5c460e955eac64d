"""Works out what each column of a sheet holds, from its heading and from its cells.

Each module recognises one kind of table. Where the evidence does not settle a column, it records
a question for the user, and the file is not read until that is answered.
"""

from dataclasses import replace

from grants.sheets import rules, vocabulary
from grants.sheets.layout import choices, header, headless, lists, matrix, rankings
from grants.sheets.layout.guess import Guess
from grants.sheets.layout.sample import Sample, is_figure
from grants.sheets.model import STUDENT_ROLES, Column, Layout, Options, Role, Sheet, Table
from grants.sheets.notes import Note, gettext_noop, note, shorten
from grants.sheets.text import column_letter
from grants.sheets.vocabulary import VAGUE, Meaning

REPEATABLE = (Role.CHOICE, Role.MATRIX, Role.IGNORED)
FIGURES = (Role.RANK, Role.VALUE)
MAY_NARROW = gettext_noop(
    "This column is not understood, and may be part of the rules. "
    "Say what it holds, or that it is to be left unread."
)
Meanings = dict[int, Meaning]


def understand(sheet: Sheet, options: Options) -> Table:
    top = header.find(sheet, options.header_row)
    sample = Sample(top, sheet, options.topics)
    guess = Guess(sample, options)
    if not top.number:
        headless.read(guess)
    elif rules.is_table(sample.headings, sample.cells) or Role.RULE in guess.told.values():
        _as_rules(guess)
    else:
        _by_headings(guess)
    table = _table(sheet.name, top.number, guess)
    if options.header_row is None and (missing := header.doubt(top, sample)):
        return replace(table, questions=(replace(missing, sheet=sheet.name),))
    return table


def _as_rules(guess: Guess) -> None:
    """A column of groups left unread would turn "only these" into "all"."""
    sample = guess.sample
    guess.roles = rules.roles(sample.headings, sample.cells)
    found = {*guess.roles.values(), *guess.told.values()}
    lacking = [role for role in (*rules.NEEDED, *rules.SCOPE) if role not in found]
    for index in guess.spare() if lacking else []:
        if not vocabulary.NEVER_A_TOPIC.fullmatch(sample.words(index)):  # such as a comment
            guess.ask(index, note(MAY_NARROW), *lacking)


def _by_headings(guess: Guess) -> None:
    sample = guess.sample
    meanings = {i: m for i in sample.cells if (m := vocabulary.meaning(sample.headings[i]))}
    _drop_false_friends(meanings, sample)
    guess.roles = _surest(meanings)
    guess.unknown = [index for index in sample.cells if index not in meanings]
    guess.names_students = any(
        m.role is Role.STUDENT and m.doubt < VAGUE for m in meanings.values()
    )
    if guess.has(Role.TOPIC) and guess.has(*FIGURES):
        return
    choices.find(guess)
    if not guess.has(Role.CHOICE):
        rankings.find(guess)
    if not guess.has(Role.CHOICE, Role.RANKING, Role.MATRIX):
        _list_or_matrix(guess)
    if guess.has(Role.CHOICE, Role.RANKING):
        choices.find_respondent(guess)


def _list_or_matrix(guess: Guess) -> None:
    if guess.has(Role.TOPIC) and guess.names_students:
        return
    if not guess.has(*FIGURES):
        lists.find_topics(guess)
    matrix.find(guess)
    if guess.has(Role.MATRIX, Role.CHOICE):
        return
    if guess.has(Role.TOPIC):
        lists.suspect_places(guess)
    else:
        choices.suspect(guess)


def _drop_false_friends(meanings: Meanings, sample: Sample) -> None:
    from_form = any(m.role is Role.TIMESTAMP for m in meanings.values())
    for index, (role, doubt) in list(meanings.items()):
        cells = sample.cells[index]
        # A form's "ID" counts answers, not students, and an English "Note" holds no number.
        counts_answers = role is Role.STUDENT and from_form
        is_prose = role in FIGURES and not any(map(is_figure, cells))
        has_no_count = role is Role.PLACES and not any(map(str.isdigit, "".join(cells)))
        if doubt == VAGUE and (counts_answers or is_prose or has_no_count):
            meanings[index] = Meaning(Role.IGNORED)


def _surest(meanings: Meanings) -> dict[int, Role]:
    """Each role goes to its surest heading. Equals all keep it, and the user is asked."""
    least = {m.role: m.doubt for m in sorted(meanings.values(), reverse=True)}
    roles = {i: m.role for i, m in meanings.items() if m.doubt == least[m.role]}
    if Role.NAME not in least:  # beside "Student number", "Student" is the name
        roles |= {
            i: Role.NAME for i, m in meanings.items() if i not in roles and m == (Role.STUDENT, 1)
        }
    return roles


def _table(sheet: str, header_row: int, guess: Guess) -> Table:
    """What was guessed, with what the user has said in its place."""
    taken = set(guess.told.values()).difference(REPEATABLE)
    roles = {i: role for i, role in guess.roles.items() if role not in taken} | guess.told
    doubts = {i: doubt for i, doubt in guess.doubts.items() if i in roles and i not in guess.told}
    columns = {
        index: Column(
            index,
            column_letter(index),
            guess.sample.headings[index],
            roles.get(index, Role.IGNORED),
            shorten(cells[0] if cells else ""),
            doubts[index].roles if index in doubts else (),
        )
        for index, cells in guess.sample.cells.items()
    }

    def placed(said: Note, column: Column) -> Note:
        said = replace(said, sheet=sheet, row=header_row or None, column=column.letter)
        return replace(said, heading=shorten(column.heading), option="columns")

    questions = tuple(placed(doubts[index].why, columns[index]) for index in sorted(doubts))
    table = Table(sheet, _layout(set(roles.values())), header_row, [*columns.values()])
    if table.layout is Layout.MATRIX:
        told = None if guess.options.cells == "topics" else guess.options.cells
        table = replace(table, cells=told or matrix.evident_cells(table, guess.sample))
    elif table.layout is Layout.CHOICES and guess.numbers_are_topics:
        table = replace(table, cells="topics")
    return replace(table, questions=questions)


def _layout(roles: set[Role]) -> Layout:
    if roles & {Role.RULE, Role.GRANTS}:
        return Layout.RULES
    if Role.TOPIC in roles and roles.intersection(FIGURES):
        return Layout.PAIRS
    if roles & {Role.CHOICE, Role.RANKING}:
        return Layout.CHOICES
    if Role.MATRIX in roles:
        return Layout.MATRIX
    has_students = bool(roles & STUDENT_ROLES)
    if roles.intersection(FIGURES) or has_students == (Role.TOPIC in roles):
        return Layout.PAIRS
    return Layout.STUDENTS if has_students else Layout.TOPICS
