"""The texts that an erasure would change, for the admin to read first. Like ones show once."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from hashlib import sha256
from typing import Any, NamedTuple

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from grants.accounts.models import User
from grants.campaigns.models import Campaign, Note, Topic
from grants.mail.models import Mail
from jury.privacy.mentions import Edit
from students.models import Document, Opinion

AROUND = 60  # characters shown on each side, within the line
KINDS: dict[Any, object] = {
    Campaign: _("Settings"),
    Document: _("Name of a document"),
    Mail: _("Mail"),
    Note: _("Log"),
    Opinion: _("Supervisor’s opinion"),
    Topic: _("Topic"),
}


class Excerpt(NamedTuple):
    before: str
    gone: str
    after: str


@dataclass
class Passage:
    key: str
    campaign: Campaign | None
    kind: object
    excerpts: list[Excerpt]
    count: int = 0


def passages_of(edits: Collection[Edit]) -> list[Passage]:
    campaigns = Campaign.objects.in_bulk({edit.campaign_id or 0 for edit in edits})
    found: dict[str, Passage] = {}
    for edit in edits:
        key, kind = key_of(edit), KINDS.get(edit.model, _("Text"))
        passage = Passage(key, campaigns.get(edit.campaign_id), kind, _excerpts(edit))
        found.setdefault(key, passage).count += 1
    return list(found.values())


def key_of(edit: Edit) -> str:
    return _digest((edit.campaign_id, edit.model._meta.label, _excerpts(edit)))


def digest_of(passages: Iterable[Passage]) -> str:
    return _digest(sorted(passage.key for passage in passages))


def outliving(edits: list[Edit], accounts: QuerySet[User], student_ids: set[int]) -> list[Edit]:
    """Without the person's own mails and what was written about them, which go altogether."""
    theirs: defaultdict[Any, set[int]] = defaultdict(set)
    for rows in (
        Mail.objects.filter(recipient__in=accounts),
        Note.objects.filter(entry__student_id__in=student_ids),
        Document.objects.filter(student__in=student_ids),
        Opinion.objects.filter(student__in=student_ids),
    ):
        theirs[rows.model].update(rows.values_list("pk", flat=True))
    return [edit for edit in edits if edit.pk not in theirs[edit.model]]


def _excerpts(edit: Edit) -> list[Excerpt]:
    found = []
    for start, end in edit.spans:
        before, after = edit.text[:start].rpartition("\n")[2], edit.text[end:].partition("\n")[0]
        before = "…" + before[-AROUND:] if len(before) > AROUND else before
        after = after[:AROUND] + "…" if len(after) > AROUND else after
        found.append(Excerpt(before, edit.text[start:end], after))
    return found


def _digest(value: object) -> str:
    return sha256(repr(value).encode()).hexdigest()[:16]
