"""Taking a person's name out of what others have written."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from django.db.models import F, Q, QuerySet

from grants.campaigns.models import Campaign, Note, Topic
from grants.mail.models import Mail
from jury.comments.models import Comment
from jury.letters.models import Letter
from jury.publications.models import Publication, Section
from jury.scoring.models import Criterion
from students.documents.models import Recall, Requirement
from students.funding.models import Fund, Group, Limit
from students.interviews.models import Slot
from students.models import Document, Opinion
from students.questions.models import Answer, Question
from students.referees.models import ReferenceTerms
from students.selection.models import Notice, Panel, Stage

MARK = "[…]"
SHORTEST_PART = 3  # spares "de" and "Dr"
SHORTEST_NUMBER = 5  # a student's id, unlike a year or a count

_ACCENT = re.compile("[\u0300-\u036f]")
_WORD = re.compile(r"(?:[^\W_]|[\u0300-\u036f])+")
_ADDRESS = re.compile(r"(?<![\w.+-])\w[\w.+'-]*@[\w-]+(?:\.[\w-]+)*")


Span = tuple[int, int]


def without(text: str, spans: Iterable[Span]) -> str:
    kept, end = [], 0
    for start, stop in spans:
        kept += [text[end:start], MARK]
        end = max(end, stop)
    return "".join([*kept, text[end:]])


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
        return without(text, self.find(text, parts=parts))

    def find(self, text: str, *, parts: bool = False) -> list[Span]:
        """Addresses, ids and full names; with `parts`, also a given name or a surname alone."""
        addresses = _ADDRESS.finditer(text) if "@" in text else ()
        spans = [found.span() for found in addresses if found[0].lower() in self.addresses]
        if self._words.isdisjoint(_WORD.findall(_fold(text))):
            return spans
        words = [w for w in _WORD.finditer(text) if not any(a <= w.start() < b for a, b in spans)]
        keys = [_fold(word[0]) for word in words]
        at = 0
        while at < len(words):
            # In lower case, "rose" or "grant" is a plain word.
            is_part = parts and keys[at] in self._parts and not _is_plain(words[at][0])
            if length := self._whole_at(keys, at) or int(is_part):
                spans.append((words[at].start(), words[at + length - 1].end()))
            at += length or 1
        return sorted(spans)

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
TYPED_ANSWERS = Answer.objects.filter(question__kind__in=[Question.Kind.SHORT, Question.Kind.LONG])
TEXTS = (
    MAILS,
    # Not one that is still to be read: erasing May Chen must leave "8 May" in another's offer.
    Texts(Mail.objects.filter(status=Mail.Status.SENT), "campaign", MAILS.fields, remarks=True),
    Texts(Note.objects.all(), "entry__campaign", ("text",), remarks=True),
    Texts(Opinion.objects.all(), "student__campaign", ("comment",), remarks=True),
    Texts(Comment.objects.all(), "student__campaign", ("text",), remarks=True),
    Texts(Notice.objects.all(), "student__campaign", ("reason", "appeal"), remarks=True),
    Texts(Document.objects.all(), "student__campaign", ("name",), remarks=True),
    Texts(Recall.objects.all(), "student__campaign", ("reason",), remarks=True),
    Texts(TYPED_ANSWERS, "student__campaign", ("value",), remarks=True),
    Texts(Requirement.objects.all(), "campaign", ("name", "guidance")),
    Texts(Question.objects.all(), "campaign", ("text", "guidance")),
    Texts(ReferenceTerms.objects.all(), "campaign", ("guidance",)),
    Texts(Campaign.objects.all(), "pk", ("name", "description", "conditions")),
    Texts(Topic.objects.all(), "campaign", ("title", "description")),
    Texts(Letter.objects.all(), "campaign", ("address", "signatory", "wording_en", "wording_fr")),
    Texts(Publication.objects.all(), "campaign", ("title", "note")),
    Texts(Section.objects.all(), "publication__campaign", ("fund",)),
    Texts(Slot.objects.all(), "campaign", ("room", "link")),
    Texts(Criterion.objects.all(), "campaign", ("name", "guidance")),
    *(Texts(model.objects.all(), "campaign", ("name",)) for model in (Stage, Panel)),
    *(Texts(model.objects.all(), "campaign", ("name",)) for model in (Group, Fund, Limit)),
)
INSTITUTIONS = Texts(Campaign.objects.all(), "pk", ("institution",))  # never a person's name
UNIQUE_IN_CAMPAIGN = {
    (Topic, "title"),
    *((m, "name") for m in (Criterion, Stage, Panel, Group, Fund, Limit)),
}


class Edit(NamedTuple):
    """A text, and the stretches of it that are to go."""

    model: Any
    pk: int
    field: str
    campaign_id: int | None
    text: str
    spans: list[Span]

    def apply(self) -> None:
        new = without(self.text, self.spans)
        # Two titles may have differed in nothing but the name.
        suffix = f" ({self.pk})" if (self.model, self.field) in UNIQUE_IN_CAMPAIGN else ""
        if most := self.model._meta.get_field(self.field).max_length:
            new = new[: most - len(suffix)]
        self.model._default_manager.filter(pk=self.pk).update(**{self.field: new + suffix})


def hide_in(campaign_ids: Iterable[int], names: Names) -> None:
    for edit in edits_in(campaign_ids, names):
        edit.apply()


def drop_calendars(campaign_ids: Iterable[int]) -> None:
    """Their folded lines cannot be searched, so those of the mails that have left go whole."""
    sent = Mail.objects.filter(campaign__in=campaign_ids, status=Mail.Status.SENT)
    sent.exclude(calendar="").update(calendar="")


def hide_in_account_mail(names: Names) -> None:
    """The mails that belong to no campaign."""
    for edit in list(_edits(MAILS, Q(campaign=None), names)):
        edit.apply()


def edits_in(campaign_ids: Iterable[int], names: Names) -> list[Edit]:
    ids = list(campaign_ids)
    found = (
        edit
        for texts in TEXTS
        for edit in _edits(texts, Q((f"{texts.campaign}__in", ids)), names, parts=texts.remarks)
    )
    return _each_once(found)


def edits_elsewhere(campaign_ids: Collection[int], names: Names) -> list[Edit]:
    """One person's address and full name, where the database finds them as they are spelt.

    The terms and names of another campaign are never edited. If these hold the name, it means
    something else there, as in "Université Jean Monnet", and so it stays in its mails and log too.
    """
    needles = {*names.addresses, *(name for name in names.spellings if " " in name)}
    if not needles:
        return []
    full_names, addresses = Names(names.spellings), Names((), names.addresses)

    def search(texts: Texts, wanted: Names) -> Iterator[Edit]:
        lookups = [(f"{field}__icontains", needle) for field in texts.fields for needle in needles]
        own = Q((f"{texts.campaign}__in", campaign_ids))
        return _edits(texts, Q(*lookups, _connector=Q.OR) & ~own, wanted)

    terms = [INSTITUTIONS, *(t for t in TEXTS if not t.remarks and t is not MAILS)]
    homonymous = {edit.campaign_id for texts in terms for edit in search(texts, full_names)}
    found = (
        edit._replace(spans=addresses.find(edit.text)) if edit.campaign_id in homonymous else edit
        for texts in TEXTS
        if texts.remarks or texts is MAILS
        for edit in search(texts, names)
    )
    return _each_once(edit for edit in found if edit.spans)


def _edits(texts: Texts, where: Q, names: Names, *, parts: bool = False) -> Iterator[Edit]:
    rows = texts.rows.filter(where).annotate(its_campaign=F(texts.campaign)).order_by("pk")
    for pk, campaign_id, *old in rows.values_list("pk", "its_campaign", *texts.fields):
        for field, text in zip(texts.fields, old, strict=True):
            if spans := names.find(text, parts=parts):
                yield Edit(texts.rows.model, pk, field, campaign_id, text, spans)


def _each_once(edits: Iterable[Edit]) -> list[Edit]:
    """A sent mail is found twice, and the second time more of it goes."""
    return list({edit[:3]: edit for edit in edits}.values())
