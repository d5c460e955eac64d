"""Taking a person's name out of what others have written."""

import re
import unicodedata
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import Any

from django.db.models import Q, QuerySet

from grants.campaigns.models import Campaign, Note, Topic
from grants.mail.models import Mail
from jury.letters.models import Letter
from jury.scoring.models import Criterion
from students.models import Document, Opinion

MARK = "[…]"
SHORTEST_PART = 3  # spares "de" and "Dr"
SHORTEST_NUMBER = 5  # a student's id, unlike a year or a count

_ACCENT = re.compile("[\u0300-\u036f]")
_WORD = re.compile(r"(?:[^\W_]|[\u0300-\u036f])+")
_ADDRESS = re.compile(r"(?<![\w.+-])\w[\w.+'-]*@[\w-]+(?:\.[\w-]+)*")


def _fold(text: str) -> str:
    return _ACCENT.sub("", unicodedata.normalize("NFD", text.casefold()))


class Names:
    """Finds whole words, whatever their capitals and accents, in one pass for any number."""

    def __init__(
        self, names: Collection[str], addresses: Iterable[str] = (), ids: Collection[str] = ()
    ) -> None:
        self.spellings = {*names, *ids} - {""}
        self.addresses = set(addresses)
        split = {_words_of(name) for name in names}
        # Sorted, since a surname may come first or last.
        self._full = {tuple(sorted(words)) for words in split if len(words) > 1}
        # An id counts only whole: "PhD" and "2027" are in "PhD-2027-014", and in every offer.
        self._ids = {words for words in map(_words_of, ids) if _is_telling("".join(words))}
        self._lengths = sorted({len(words) for words in self._full | self._ids}, reverse=True)
        self._words = {word for words in split | self._ids for word in words}
        self._parts = {word for words in split for word in words if _is_telling(word)}

    def hide(self, text: str, *, parts: bool = False) -> str:
        """Addresses, ids and full names; with `parts`, also a given name or a surname alone."""
        if "@" in text:
            text = _ADDRESS.sub(lambda m: MARK if m[0].lower() in self.addresses else m[0], text)
        if self._words.isdisjoint(_WORD.findall(_fold(text))):
            return text
        words = list(_WORD.finditer(text))
        keys = [_fold(word[0]) for word in words]
        kept, end, at = [], 0, 0
        while at < len(words):
            # In lower case, "rose" or "grant" is a plain word.
            is_part = parts and keys[at] in self._parts and not _is_plain(words[at][0])
            if length := self._whole_at(keys, at) or int(is_part):
                kept += [text[end : words[at].start()], MARK]
                end = words[at + length - 1].end()
            at += length or 1
        return "".join([*kept, text[end:]])

    def _whole_at(self, keys: list[str], at: int) -> int:
        runs = (tuple(keys[at : at + length]) for length in self._lengths)
        found = (run for run in runs if run in self._ids or tuple(sorted(run)) in self._full)
        return len(next(found, ()))


def _words_of(text: str) -> tuple[str, ...]:
    return tuple(_WORD.findall(_fold(text)))


def _is_telling(word: str) -> bool:
    return len(word) >= (SHORTEST_NUMBER if word.isdigit() else SHORTEST_PART)


def _is_plain(word: str) -> bool:
    return word.isalpha() and word.islower()


@dataclass(frozen=True)
class Texts:
    """Columns in which one person may name another."""

    rows: QuerySet[Any]
    campaign: str
    fields: tuple[str, ...]
    remarks: bool = False
    """A title is not: there, a surname alone may well be a theorem's."""


MAILS = Texts(Mail.objects.all(), "campaign", ("subject", "body", "error"))
TEXTS = (
    MAILS,
    # Not one that is still to be read: erasing May Chen must leave "8 May" in another's offer.
    Texts(Mail.objects.filter(status=Mail.Status.SENT), "campaign", MAILS.fields, remarks=True),
    Texts(Note.objects.all(), "entry__campaign", ("text",), remarks=True),
    Texts(Opinion.objects.all(), "student__campaign", ("comment",), remarks=True),
    Texts(Document.objects.all(), "student__campaign", ("name",), remarks=True),
    Texts(Campaign.objects.all(), "pk", ("name", "description", "conditions")),
    Texts(Topic.objects.all(), "campaign", ("title", "description")),
    Texts(Letter.objects.all(), "campaign", ("address", "signatory", "wording_en", "wording_fr")),
    Texts(Criterion.objects.all(), "campaign", ("name",)),
)
UNIQUE_IN_CAMPAIGN = {(Topic, "title"), (Criterion, "name")}


def hide_in(campaign_ids: Iterable[int], names: Names) -> None:
    for texts in TEXTS:
        _hide(texts, Q((f"{texts.campaign}__in", list(campaign_ids))), names, parts=texts.remarks)


def hide_in_account_mail(names: Names) -> None:
    """The mails that belong to no campaign."""
    _hide(MAILS, Q(campaign=None), names, parts=False)


def hide_elsewhere(names: Names) -> None:
    """One person's address and full name, wherever the database finds them as they are spelt."""
    needles = {*names.addresses, *(name for name in names.spellings if " " in name)}
    for texts in TEXTS if needles else ():
        lookups = [(f"{field}__icontains", needle) for field in texts.fields for needle in needles]
        _hide(texts, Q(*lookups, _connector=Q.OR), names, parts=False)


def _hide(texts: Texts, where: Q, names: Names, *, parts: bool) -> None:
    model = texts.rows.model
    for pk, *old in texts.rows.filter(where).values_list("pk", *texts.fields):
        for field, text in zip(texts.fields, old, strict=True):
            if (new := names.hide(text, parts=parts)) != text:
                # Two titles may have differed in nothing but the name.
                suffix = f" ({pk})" if (model, field) in UNIQUE_IN_CAMPAIGN else ""
                if most := model._meta.get_field(field).max_length:
                    new = new[: most - len(suffix)]
                texts.rows.filter(pk=pk).update(**{field: new + suffix})
