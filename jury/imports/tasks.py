"""Reads and saves uploads. Two workers may be at one upload: only one result counts."""

from django.core.exceptions import PermissionDenied, ValidationError
from django.db.models import F
from django.utils import timezone
from django.utils.translation import gettext_noop

from grants import sheets
from grants.campaigns.access import JURY, preparing, require
from grants.sheets.notes import note
from grants.sheets.reader import collector_paused
from grants.site.background import enqueue
from grants.site.celery import app
from jury.imports import options, previews, saving
from jury.imports.models import KEPT_FOR, Upload, UploadQuerySet
from jury.imports.planning import Plan, make_plan

MOST_TRIES = 3
GAVE_UP = gettext_noop(
    "The server was interrupted each time that it tried this file. Try again, or split the file."
)
LAUNCHED = gettext_noop("Offers have been launched, so topics, lists and values are frozen.")
NO_SEAT = gettext_noop("You were no longer on the jury when this file was to be saved.")


@app.task
def process(upload_id: int) -> None:
    mine = Upload.objects.filter(pk=upload_id)
    if not mine.owed().update(claimed_at=timezone.now(), tries=F("tries") + 1):
        return
    upload = mine.filter(status__in=Upload.BUSY).select_related("campaign", "author").first()
    if upload is None:
        return
    if upload.tries > MOST_TRIES:
        _refuse(upload, GAVE_UP)
    else:
        _work(upload)


def sweep() -> None:
    Upload.objects.filter(created_at__lt=timezone.now() - KEPT_FOR).delete()
    for upload_id in Upload.objects.owed().values_list("pk", flat=True):
        enqueue(process, upload_id)


@collector_paused()
def _work(upload: Upload) -> None:
    _reach(upload, Upload.Step.READING)
    titles = list(upload.campaign.topics.values_list("title", flat=True))
    told = options.for_reader(upload.options, titles)
    reading = sheets.read(bytes(upload.content), upload.name, told)
    if upload.status == Upload.Status.SAVING:
        _reach(upload, Upload.Step.WRITING)
        _save(upload, reading)
    else:
        _reach(upload, Upload.Step.COMPARING)
        _show(upload, make_plan(upload.author, upload.campaign, reading, upload.options))


def _save(upload: Upload, reading: sheets.Reading) -> None:
    try:
        with preparing(upload.campaign):
            if not _still_wanted(upload).exists():
                return
            require(upload.author, upload.campaign, *JURY)
            plan = make_plan(upload.author, upload.campaign, reading, upload.options)
            seen = upload.preview
            if plan.problems or (plan.digest, plan.overrides) != (
                seen["digest"],
                seen["overrides"],
            ):
                _show(upload, plan, overtaken=True)
                return
            saving.write(plan, upload.name, upload.reason)
            # Whatever became of the row meanwhile, it must say what happened.
            Upload.objects.filter(pk=upload.pk).update(
                status=Upload.Status.SAVED, preview=previews.of_saved(plan), content=b"", reason=""
            )
    except ValidationError:
        _refuse(upload, LAUNCHED)
    except PermissionDenied:
        _refuse(upload, NO_SEAT)


def _still_wanted(upload: Upload) -> UploadQuerySet:
    return Upload.objects.filter(pk=upload.pk, version=upload.version, status=upload.status)


def _reach(upload: Upload, step: Upload.Step) -> None:
    _still_wanted(upload).update(step=step, claimed_at=timezone.now())


def _show(upload: Upload, plan: Plan, overtaken: bool = False) -> None:
    _still_wanted(upload).update(
        status=Upload.Status.REFUSED if plan.problems else Upload.Status.READY,
        preview=previews.of_plan(plan) | {"overtaken": overtaken},
    )


def _refuse(upload: Upload, message: str) -> None:
    refusal = previews.of_refusal(note(message))
    _still_wanted(upload).update(status=Upload.Status.REFUSED, preview=refusal)
