"""The engine's slow work on a run. It takes no lock: a result says for which step it holds."""

from datetime import timedelta

from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from grants.site.background import enqueue
from grants.site.celery import app
from jury.letters.doubts import doubts_of
from jury.letters.models import Letter
from jury.results import obstacles, printing, reasons
from jury.results.models import Check, Explanation, Printout
from protocols import engine, history, notices
from protocols.models import Run

RUSH_PATIENCE = timedelta(minutes=2)


@app.task
def explain(run_id: int) -> None:
    if run := _behind(Explanation).filter(pk=run_id).first():
        outcomes = engine.outcomes(history.state_of(run))
        students = reasons.by_reason(run.campaign, outcomes.students)
        found = {
            "students": students,
            "unused": outcomes.unused,
            "rules": obstacles.to_json(outcomes),
        }
        _store(Explanation, run, at=timezone.now(), **found)


@app.task
def check(run_id: int) -> None:
    if run := _unchecked().filter(pk=run_id).first():
        verdict = _verdict(run)
        found = verdict.to_json()
        if not (verdict.problem or verdict.optimal):
            unused = engine.outcomes(history.state_of(run).as_judged()).unused
            found["still_to_offer"] = unused.get(engine.Unused.OFFERS_ENDED, 0)
        with transaction.atomic():
            if _store(Check, run, verdict=found) and doubts_of(Letter.of(run.campaign)):
                notices.tell_chairs(run.campaign, "letters_held")


@app.task
def print_out(printout_id: int) -> None:
    if printing.take_turn(printout_id):
        enqueue(print_out, printout_id)


def _verdict(run: Run) -> engine.Verdict:
    record = history.record_of(run)
    verdict = engine.verify(record).as_judged()
    fixed = {run.fingerprint, run.closing_fingerprint} - {""}
    if verdict.problem or fixed <= engine.fingerprints(record).keys():
        return verdict
    altered = gettext_noop("What is stored no longer matches the run’s fingerprints.")
    return engine.Verdict(engine.Problem(altered))


def sweep() -> None:
    # While answers pour in, a new explanation would be as soon out of date, and slow them down.
    recent = Explanation.objects.filter(at__gt=timezone.now() - RUSH_PATIENCE).values("run")
    unexplained = _behind(Explanation).exclude(owed_since__isnull=False, pk__in=recent)
    for task, runs in ((explain, unexplained), (check, _unchecked())):
        for run_id in runs.values_list("pk", flat=True):
            enqueue(task, run_id)
    if old := Printout.objects.filter(asked_at__lt=timezone.now() - printing.KEPT):
        printing.discard(old)
    for printout_id in printing.owed().values_list("pk", flat=True):
        enqueue(print_out, printout_id)


def waiting() -> dict[str, int]:
    """For the admin's status page."""
    return {_("Minutes and letters to prepare"): printing.unfinished().count()}


def _behind(model: type[Explanation | Check]) -> QuerySet[Run]:
    current = model.objects.filter(run=OuterRef("pk"), steps=OuterRef("steps"))
    return Run.objects.exclude(Exists(current)).select_related("campaign")


def _unchecked() -> QuerySet[Run]:
    return _behind(Check).filter(status=Run.Status.CLOSED)


def _store(model: type[Explanation | Check], run: Run, **found: object) -> bool:
    """Whether it is new."""
    found["steps"] = run.steps
    _row, created = model.objects.get_or_create(run=run, defaults=found)
    # A slower worker must not overwrite what a faster one found for a later step.
    return created or bool(model.objects.filter(run=run, steps__lt=run.steps).update(**found))
