"""The minutes, and all letters in one file: at once if that is quick, and else through a task."""

from collections.abc import Iterable
from enum import StrEnum
from io import BytesIO
from typing import NamedTuple
from zipfile import ZipFile

from django.core.exceptions import ValidationError
from django.utils import translation
from django.utils.text import slugify
from django.utils.translation import gettext as _

from grants.accounts.models import User
from grants.campaigns.access import JURY, locked, require
from grants.campaigns.models import Campaign, Role
from grants.site.background import enqueue
from jury.results import printing, tasks
from jury.results.documents.minutes import checked_finding, minutes_of
from jury.results.models import Printout
from jury.results.selectors import closed_run
from protocols.models import Run
from students.models import Student

Kind = Printout.Kind

READERS = {Kind.MINUTES: JURY, Kind.LETTERS: (Role.CHAIR,)}
FILE_NAMES = {Kind.MINUTES: "minutes.pdf", Kind.LETTERS: "letters.zip"}
# Each takes about a second.
STUDENTS_AT_ONCE, LETTERS_AT_ONCE = 1000, 20


class State(StrEnum):
    NOT_ASKED = "not-asked"
    WORKING = "working"
    READY = "ready"
    STALE = "stale"
    FAILED = "failed"


class Progress(NamedTuple):
    state: State
    done: int
    total: int


def progress_of(user: User, campaign: Campaign, kind: Kind) -> Progress:
    return _progress(_run_for(user, campaign, kind), kind)


def ask(actor: User, campaign: Campaign, kind: Kind) -> Progress:
    """Begin, unless it is under way or ready. The minutes are in the active language."""
    with locked(campaign):
        run = _run_for(actor, campaign, kind)
        progress = _progress(run, kind)
        if progress.state in (State.WORKING, State.READY):
            return progress
        printing.discard(run.printouts.filter(**_key(kind)))
        basis = printing.basis_of(run)
        printout = run.printouts.create(basis=basis, total=progress.total, **_key(kind))
        enqueue(tasks.print_out, printout.pk)
    return Progress(State.WORKING, 0, printout.total)


def file_of(user: User, campaign: Campaign, kind: Kind) -> bytes | None:
    """None unless it is ready. Call it within one moment."""
    run = _run_for(user, campaign, kind)
    if _progress(run, kind).state is not State.READY:
        return None
    if _is_quick(run, kind):
        letters = ((s, printing.letter_or_nothing(s)) for s in printing.awarded(run))
        return minutes_of(campaign) if kind == Kind.MINUTES else _zipped(letters)
    sheets = run.printouts.get(**_key(kind)).sheets
    if kind == Kind.MINUTES:
        return bytes(sheets.get().content)
    students = printing.awarded(run).in_bulk()
    contents = sheets.values_list("student", "content").iterator(chunk_size=50)
    return _zipped((students[pk], bytes(content)) for pk, content in contents)


def _run_for(user: User, campaign: Campaign, kind: Kind) -> Run:
    require(user, campaign, *READERS[kind])
    run = closed_run(campaign)
    if kind == Kind.MINUTES:
        checked_finding(run, with_values=False)
    elif not printing.awarded(run).exists():
        raise ValidationError(_("There is no award letter to download."), code="no-award")
    return run


def _key(kind: Kind) -> dict[str, str]:
    return {"kind": kind, "language": translation.get_language() if kind == Kind.MINUTES else ""}


def _is_quick(run: Run, kind: Kind) -> bool:
    if kind == Kind.MINUTES:
        return run.campaign.students.count() <= STUDENTS_AT_ONCE
    return printing.awarded(run).count() <= LETTERS_AT_ONCE


def _progress(run: Run, kind: Kind) -> Progress:
    total = 1 if kind == Kind.MINUTES else printing.awarded(run).count()
    if _is_quick(run, kind):
        return Progress(State.READY, total, total)
    printout = run.printouts.filter(**_key(kind)).first()
    if printout is None:
        return Progress(State.NOT_ASKED, 0, total)
    if printout.basis != printing.basis_of(run):
        return Progress(State.STALE, 0, total)
    if printout.done == printout.total:
        return Progress(State.READY, total, total)
    state = State.FAILED if printing.has_failed(printout) else State.WORKING
    return Progress(state, printout.done, total)


def _zipped(letters: Iterable[tuple[Student, bytes]]) -> bytes:
    """Not compressed: a PDF already is."""
    held, file = [], BytesIO()
    with ZipFile(file, "w") as archive:
        for student, content in letters:
            if content:
                name = slugify(str(student), allow_unicode=True)[:60]
                archive.writestr(f"award-{name}-{student.pk}.pdf", content)
            else:
                held.append(str(student))
        if held:
            why = _("These students’ letters are held back. The Results page says why.")
            archive.writestr("MISSING.txt", "\r\n".join([why, *held, ""]))
    return file.getvalue()
