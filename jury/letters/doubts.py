"""Characters that no font has. A letter with one waits until the chair has seen to it."""

import unicodedata
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from grants import pdf
from jury.letters.models import Letter
from jury.letters.setting import signatories
from protocols.models import Offer
from students.models import Student


class Doubt(NamedTuple):
    text: str
    characters: frozenset[str]
    student: Student | None = None
    """Where the text is this student's name."""

    @property
    def named(self) -> str:
        return ", ".join(
            f"U+{ord(sign):04X} {unicodedata.name(sign, '')}".strip()
            for sign in sorted(self.characters)
        )


def doubts_of(letter: Letter, offers: Iterable[Offer] | None = None) -> list[Doubt]:
    """In the letters of these offers: by default, of all who have accepted."""
    if offers is None:
        accepted = Offer.objects.filter(run__campaign=letter.campaign).accepted()
        offers = accepted.select_related("student").defer("reason")
    found = {
        text: Doubt(text, frozenset(characters), student)
        for text, student in _texts(letter, list(offers))
        if (characters := pdf.unprintable(text) - set(letter.tolerated))
    }
    return list(found.values())


def _texts(letter: Letter, offers: list[Offer]) -> Iterator[tuple[str, Student | None]]:
    campaign = letter.campaign
    shared = [
        *(campaign.name, campaign.institution, campaign.conditions),
        *(letter.address, letter.prefix, letter.currency, *letter.wordings.values()),
        *(text for signatory in signatories(letter) for text in signatory),
        *campaign.funds.values_list("name", flat=True),
    ]
    possible = {topic for o in offers for topic in ([o.awarded_id] if o.awarded_id else o.topics)}
    for topic, *texts in campaign.topics.values_list("pk", "title", "supervisor__name"):
        shared += filter(None, texts) if topic in possible else []
    yield from ((text, None) for text in shared)
    for offer in offers:
        yield offer.student.reference, None
        yield offer.student.name, offer.student
