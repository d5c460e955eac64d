from functools import partial

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from grants.accounts.access import Request
from grants.campaigns.access import JURY, for_roles, is_chair
from grants.campaigns.models import Campaign, Role
from grants.site.forms import form_page, posted, submitted
from grants.site.http import download, page_of
from jury.funding.views.overview import crossings_shown
from jury.imports import exports, services
from jury.imports.forms import CorrectionForm, SaveForm, UploadForm
from jury.imports.models import Upload
from jury.imports.selectors import Preview, preview_of, uploads_of
from students.funding.selectors import discretion_of, has_rules
from students.models import Candidacy


@for_roles(*JURY)
def upload(request: Request, campaign: Campaign) -> HttpResponse:
    form = UploadForm(posted(request), request.FILES or None)
    uploads = uploads_of(request.user, campaign)
    started: list[Upload] = []
    start = partial(services.start_import, request.user, campaign)
    if submitted(form, lambda file: started.append(start(file))):
        return redirect("imports:preview", campaign.pk, started[0].pk)
    chairs = is_chair(request.user, campaign)
    labels = {kind: label for kind, (label, *_rest) in exports.TEMPLATES.items()}
    return form_page(
        request,
        form,
        "imports/upload.html",
        campaign=campaign,
        waiting=uploads.exclude(status=Upload.Status.SAVED).defer("preview"),
        templates={kind: label for kind, label in labels.items() if chairs or kind != "rules"},
        has_rules=chairs and has_rules(campaign),
        has_pairs=Candidacy.objects.filter(student__campaign=campaign).exists(),
    )


@for_roles(*JURY)
def preview(request: Request, campaign: Campaign, upload_id: int) -> HttpResponse:
    """One address for an upload's whole life: progress, preview and receipt."""
    upload = get_object_or_404(uploads_of(request.user, campaign), pk=upload_id)
    if request.method == "POST" and (upload.busy or upload.status == Upload.Status.SAVED):
        return redirect(request.path)  # a second click
    context: dict[str, object] = {"campaign": campaign, "upload": upload}
    if upload.busy:
        return render(request, "imports/progress.html", context)
    if "HX-Request" in request.headers:  # the progress bar, asking whether the work is done
        return HttpResponseClientRefresh()
    shown = preview_of(upload)
    if upload.status == Upload.Status.SAVED:
        return render(request, "imports/saved.html", context | _receipt(request, campaign, shown))
    return _review(request, upload, shown)


def _receipt(request: Request, campaign: Campaign, shown: Preview) -> dict[str, object]:
    """The chair learns that rules cross as they are saved, not at the launch."""
    if not any(change.kind in ("rules", "groups") for change in shown.changes):
        return {"preview": shown}
    crossings = crossings_shown(discretion_of(request.user, campaign))
    return {"preview": shown, "of_funding": True, **crossings}


def _review(request: Request, upload: Upload, shown: Preview) -> HttpResponse:
    correcting = CorrectionForm(posted(request), upload.options, shown)
    # Saving after a correction on the page would save what the author has just said is wrong.
    saves = "version" in request.POST and "again" not in request.POST and not correcting.edited()
    saving = SaveForm(request.POST if saves else None, shown)

    def correct(**_data: object) -> None:
        services.correct_import(request.user, upload, correcting.corrected())
        if "again" not in request.POST:
            messages.info(request, _("You changed how the file is read. Check it, then save."))

    save = partial(services.save_import, request.user, upload)
    if submitted(saving, save) if saves else submitted(correcting, correct):
        return redirect(request.path)
    return form_page(
        request,
        saving if saves else correcting,
        "imports/preview.html",
        campaign=upload.campaign,
        upload=upload,
        preview=shown,
        page=page_of(request, shown.problems, 25),
        saving=saving,
        correcting=correcting,
    )


@require_POST
@for_roles(*JURY)
def discard(request: Request, campaign: Campaign, upload_id: int) -> HttpResponse:
    upload = get_object_or_404(uploads_of(request.user, campaign), pk=upload_id)
    services.discard_import(request.user, upload)
    messages.success(request, _("The file is deleted."))
    return redirect("imports:upload", campaign.pk)


@for_roles(*JURY)
def template(request: Request, campaign: Campaign, kind: str, extension: str) -> HttpResponse:
    if kind not in exports.TEMPLATES or extension not in exports.WRITERS:
        raise Http404
    return download(exports.template(kind, extension), f"{kind}-template.{extension}")


@for_roles(*JURY)
def export(request: Request, campaign: Campaign, extension: str) -> HttpResponse:
    if extension not in exports.WRITERS:
        raise Http404
    content = exports.pairs_table(request.user, campaign, extension)
    return download(content, f"pairs-{campaign.pk}.{extension}")


@for_roles(Role.CHAIR)
def export_rules(request: Request, campaign: Campaign, extension: str) -> HttpResponse:
    if extension not in exports.WRITERS:
        raise Http404
    content = exports.rules_table(request.user, campaign, extension)
    return download(content, f"rules-{campaign.pk}.{extension}")
