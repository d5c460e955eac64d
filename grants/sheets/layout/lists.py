"""Tells a list of topics from one of students, and looks for its places."""

from grants.sheets import vocabulary
from grants.sheets.layout.guess import Guess
from grants.sheets.layout.sample import is_whole
from grants.sheets.model import TOPIC_DETAILS, Role
from grants.sheets.notes import gettext_noop, note

WHOSE = gettext_noop("This column could name students or topics. Say which.")
MAYBE_PLACES = gettext_noop(
    "This column may hold the number of students that each topic takes. Say whether it does."
)
FEW_PLACES = 10


def find_topics(guess: Guess) -> None:
    if guess.names_students:
        return
    if not guess.has(Role.TOPIC):
        _find_titles(guess)
    if not guess.has(Role.SUPERVISOR, Role.SUPERVISOR_EMAIL, Role.PLACES):
        caps = guess.having(Role.SUPERVISOR_CAP)  # a bare "Quota", with nobody to cap
        guess.take(Role.PLACES, *(i for i in caps if " " not in guess.sample.words(i)))
    if guess.has(Role.TOPIC) and (
        guess.has(*TOPIC_DETAILS) or not guess.has(Role.EMAIL, Role.NAME)
    ):
        # In a list of topics, an id is the topic's and an address is the supervisor's.
        guess.take(Role.SUPERVISOR_EMAIL, *guess.having(Role.EMAIL))
        guess.take(Role.IGNORED, *guess.having(Role.STUDENT, Role.NAME, Role.FIRST_NAME))


def _find_titles(guess: Guess) -> None:
    """A bare "code" or "name" is a topic's where the other columns describe topics."""
    sample = guess.sample
    names = guess.having(Role.NAME)
    personal = guess.has(Role.FIRST_NAME) or any(
        sample.words(index) not in ("name", "nom") for index in names
    )
    told = {Role.STUDENT, Role.NAME, Role.EMAIL, Role.TOPIC}.intersection(guess.told.values())
    if Role.TOPIC in told:
        guess.take(Role.TOPIC, *(i for i, role in guess.told.items() if role is Role.TOPIC))
    if personal or told:
        return
    labels = [*names, *guess.having(Role.STUDENT)]
    unknown = [index for index in guess.unknown if sample.holds_words(index)]
    known = [i for i in labels if sample.holds_words(i) and sample.holds_topics(i)]
    has_addresses = guess.has(Role.EMAIL)
    if known:
        guess.take(Role.TOPIC, known[0])
    elif guess.has(Role.PLACES) and (guess.has(Role.SUPERVISOR) or not has_addresses):
        guess.take(Role.TOPIC, *(labels or unknown)[:1])
    elif labels and guess.has(*TOPIC_DETAILS) and (guess.has(Role.PLACES) or not has_addresses):
        guess.ask(labels[0], note(WHOSE), guess.roles[labels[0]], Role.TOPIC)


def suspect_places(guess: Guess) -> None:
    """Left unread, they would give each topic one place."""
    sample = guess.sample
    if guess.has(Role.PLACES) or Role.PLACES in guess.told.values():
        return
    for index in guess.spare():
        figures = sample.figures(index)
        if index not in guess.unknown or not figures or not all(map(is_whole, figures)):
            continue
        counts_rows = len(figures) > 2 and figures == list(range(1, len(figures) + 1))
        plausible = 1 < max(figures) <= FEW_PLACES and sample.headings[index] and not counts_rows
        if vocabulary.is_measure(sample.headings[index]):
            continue
        if sample.words(index) in ("max", "maximum"):
            guess.take(Role.PLACES, index)
        elif plausible or vocabulary.OF_PLACES.search(sample.words(index)):
            guess.ask(index, note(MAYBE_PLACES), Role.PLACES)
