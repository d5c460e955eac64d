"""Uploads and their previews, for their author alone and in the reader's language."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any

from django.utils import timezone
from django.utils.formats import number_format
from django.utils.translation import gettext, gettext_noop
from django.utils.translation import gettext_lazy as _

from grants.accounts.models import User
from grants.campaigns.models import Campaign
from grants.sheets import Note
from jury.imports import previews
from jury.imports.models import KEPT_FOR, Upload, UploadQuerySet
from jury.imports.options import LAYOUTS, QUESTIONS, ROLES
from jury.scoring.recusal import sight_of

KINDS = {
    "topics": _("Topics"),
    "supervisors": _("Supervisors"),
    "students": _("Students"),
    "rankings": _("Rankings"),
    "values": _("Values"),
    "groups": _("Memberships of groups"),
    "rules": _("Funds and limits"),
}
RECUSED_SINCE = gettext_noop("Your recusals have changed since this file was read. Read it again.")


@dataclass(frozen=True)
class Message:
    text: str
    sheet: str
    row: int | None
    column: str
    heading: str
    option: str  # the option that can settle the matter, if any


@dataclass(frozen=True)
class Change:
    kind: str
    label: str
    new: int
    changed: int
    unchanged: int
    examples: list[dict[str, Any]]


@dataclass(frozen=True)
class Preview:
    problems: list[Message] = field(default_factory=list)
    remarks: list[Message] = field(default_factory=list)
    changes: list[Change] = field(default_factory=list)
    tables: list[dict[str, Any]] = field(default_factory=list)
    sheets: list[str] = field(default_factory=list)
    encoding: str = ""
    removed: int = 0  # candidacies
    overrides: bool = False  # saving then needs a reason
    overtaken: bool = False  # a save was not made, because the campaign had changed

    @property
    def changes_anything(self) -> bool:
        return any(change.new or change.changed for change in self.changes)

    @property
    def questions(self) -> list[str]:
        """The options whose answer would settle a problem."""
        asked = {problem.option for problem in self.problems}
        return [key for key in ["sheet", *QUESTIONS] if key in asked]


def uploads_of(user: User, campaign: Campaign) -> UploadQuerySet:
    recent = Upload.objects.filter(created_at__gte=timezone.now() - KEPT_FOR)
    return recent.filter(campaign=campaign, author=user).defer("content")


def preview_of(upload: Upload) -> Preview:
    stored = upload.preview
    # Its examples may quote values that the author has since been recused from.
    if "hidden" in stored and stored["hidden"] != previews.hidden(
        sight_of(upload.author, upload.campaign)
    ):
        stored = previews.of_refusal(Note(RECUSED_SINCE))
    return Preview(
        problems=[_message(note) for note in stored.get("problems", [])],
        remarks=[_message(note) for note in stored.get("remarks", [])],
        changes=[_change(kind, stored) for kind in KINDS if stored.get("counts", {}).get(kind)],
        tables=[_table(table) for table in stored.get("tables", [])],
        sheets=stored.get("sheets", []),
        encoding=stored.get("encoding", ""),
        removed=stored.get("removed", 0),
        overrides=stored.get("overrides", False),
        overtaken=stored.get("overtaken", False),
    )


def _message(stored: dict[str, Any]) -> Message:
    note = Note(**stored)
    text = note.worded(gettext, partial(number_format, force_grouping=True))
    return Message(text, note.sheet, note.row, note.column, note.heading, note.option)


def _change(kind: str, stored: previews.Stored) -> Change:
    new, changed, same = (stored["counts"][kind].get(s, 0) for s in ("new", "changed", "unchanged"))
    examples = [
        example
        | {"differences": [d | {"label": ROLES[d["field"]]} for d in example["differences"]]}
        for example in stored.get("examples", {}).get(kind, [])
    ]
    examples.sort(key=lambda example: example["state"] == "new")
    return Change(kind, str(KINDS[kind]), new, changed, same, examples)


def _table(table: dict[str, Any]) -> dict[str, Any]:
    columns = [column | {"label": ROLES[column["role"]]} for column in table["columns"]]
    return table | {"label": LAYOUTS[table["layout"]], "columns": columns}
