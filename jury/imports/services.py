"""Upload, correct, save. Each returns with the work done if the file is small, else queued."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.core.files import File
from django.db import transaction
from django.utils.translation import gettext as _

from grants.accounts.models import User
from grants.campaigns.access import JURY, locked, preparing, require
from grants.campaigns.models import Campaign
from grants.sheets import limits
from grants.sheets.notes import shorten
from grants.site.background import enqueue
from grants.site.refusals import field_error
from jury.imports import tasks
from jury.imports.models import Upload
from jury.imports.options import checked

SMALL = 64 * 1024  # done in the request, rather than wait behind someone's forecast
MOST_WAITING = 10
LONGEST_REASON = 2000


def start_import(
    actor: User, campaign: Campaign, file: "File[bytes]", options: Mapping[str, Any] | None = None
) -> Upload:
    require(actor, campaign, *JURY)
    content = file.read(limits.MAX_BYTES + 1)
    if len(content) > limits.MAX_BYTES:
        raise field_error("file", too_large(), code="too_large")
    with preparing(campaign):
        unsaved = campaign.uploads.filter(author=actor, status__in=["ready", "refused"])
        oldest = list(unsaved.values_list("pk", flat=True)[MOST_WAITING - 1 :])
        campaign.uploads.filter(pk__in=oldest).delete()
        upload = campaign.uploads.create(
            author=actor,
            name=shorten(file.name or "") or "?",
            size=len(content),
            content=content,
            options=checked(options or {}),
        )
        _start_work(upload)
    return _refreshed(upload)


def too_large() -> str:
    megabytes = limits.MAX_BYTES // limits.MEGABYTE
    return _("The file is larger than the limit of %(megabytes)s MB.") % {"megabytes": megabytes}


def correct_import(actor: User, upload: Upload, options: Mapping[str, Any]) -> Upload:
    """Read the file again, with these options in place of the earlier ones."""
    _require_author(actor, upload)
    with preparing(upload.campaign):
        if _refreshed(upload).status in (Upload.Status.SAVING, Upload.Status.SAVED):
            raise ValidationError(_("This file is already being saved, or saved."), code="saved")
        _request(upload, Upload.Status.READING, options=checked(options), preview={})
    return _refreshed(upload)


def save_import(actor: User, upload: Upload, version: int, reason: str = "") -> Upload:
    """Save what this version of the preview showed. If that no longer holds, it is shown anew."""
    _require_author(actor, upload)
    with preparing(upload.campaign):
        if _refreshed(upload).status in (Upload.Status.SAVING, Upload.Status.SAVED):
            return upload  # a second click
        if upload.status == Upload.Status.REFUSED:
            raise ValidationError(_("A file with problems cannot be saved."), code="problems")
        if upload.busy or version != upload.version:
            problem = _("The file has been read again since. Check the new preview, then save.")
            raise ValidationError(problem, code="stale")
        reason = reason.replace("\0", "").strip()[:LONGEST_REASON]
        if upload.preview["overrides"] and not reason:
            problem = _("Say why these values override the jurors’ scores.")
            raise field_error("reason", problem, code="required")
        _request(upload, Upload.Status.SAVING, reason=reason)
    return _refreshed(upload)


def discard_import(actor: User, upload: Upload) -> None:
    """Delete the file. What was saved from it stays."""
    _require_author(actor, upload)
    with locked(upload.campaign):
        Upload.objects.filter(pk=upload.pk).delete()


def _require_author(actor: User, upload: Upload) -> None:
    require(actor, upload.campaign, *JURY)
    if upload.author_id != actor.pk:
        raise PermissionDenied


def _refreshed(upload: Upload) -> Upload:
    try:
        upload.refresh_from_db(fields=["status", "version", "step", "options", "preview"])
    except Upload.DoesNotExist:
        raise ValidationError(_("This file is gone. Upload it again."), code="gone") from None
    return upload


def _request(upload: Upload, status: Upload.Status, **fields: Any) -> None:
    Upload.objects.filter(pk=upload.pk).update(
        status=status,
        version=upload.version + 1,
        step=Upload.Step.WAITING,
        tries=0,
        claimed_at=None,
        **fields,
    )
    _start_work(upload)


def _start_work(upload: Upload) -> None:
    if upload.size <= SMALL:
        transaction.on_commit(partial(tasks.process, upload.pk))
    else:
        enqueue(tasks.process, upload.pk)
