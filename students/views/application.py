"""A student's own application."""

from functools import partial, wraps
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _

from grants.accounts.access import Request, View
from grants.accounts.services import keep_language
from grants.campaigns.models import Campaign
from grants.site.forms import confirmation_page, form_page, posted, submitted
from students import documents, services
from students.access import for_student
from students.choosing import Choice, ticking_page
from students.documents.forms import DocumentForm, PdfForm
from students.documents.serving import pdf_response
from students.documents.slots import find_slot
from students.forms import NameForm
from students.models import Student
from students.progress import Progress
from students.questions.forms import AnswersForm
from students.selection.selectors import notice_of
from students.selectors import changed_by_jury, readable_documents


def for_applicant(view: View) -> View:
    """A page that changes the application, and so exists only within the dates."""

    @for_student
    @wraps(view)
    def guarded(request: Request, student: Student, **kwargs: Any) -> HttpResponse:
        if student.may_edit:
            return view(request, student, **kwargs)
        return _closed(request, student)

    return guarded


@for_student
def application(request: Request, student: Student) -> HttpResponse:
    form = DocumentForm(posted(request), request.FILES or None)
    if submitted(form, partial(services.add_document, request.user, student)):
        return _saved(request, student, _("The document is attached."))
    run, progress = getattr(student.campaign, "run", None), Progress(student)
    standing = getattr(student, "standing", None)
    return form_page(
        request,
        form,
        "applications/application.html",
        campaign=student.campaign,
        student=student,
        ranking=student.ranking(),
        progress=progress,
        requirements=student.campaign.requirements.all(),
        editable=student.may_edit,
        # A launch stays unknown to students until the first offers, unless they leave meanwhile.
        superseded=run and (run.announced or (standing and standing.left)),
        changed_by_jury=changed_by_jury(student),
        notice=notice_of(student),
        has_begun=services.has_begun(student),
        has_room=len(progress.other_documents) < documents.MOST_DOCUMENTS,
    )


@for_student
def attach(request: Request, student: Student, slot: str) -> HttpResponse:
    if not (found := find_slot(student, slot)):
        raise Http404
    form = PdfForm(posted(request), request.FILES or None)
    if not (form.is_bound or found.is_open):
        return _closed(request, student)
    if submitted(form, partial(services.fill_slot, request.user, student, slot)):
        return _saved(request, student, _("The document is attached."))
    return form_page(request, form, "applications/attach.html", slot=found, back=_home(student))


@for_student
def answers(request: Request, student: Student) -> HttpResponse:
    form = AnswersForm(posted(request), student)
    # One who sends it too late gets their text back, to use if the chair allows more time.
    if not (form.is_bound or student.may_edit):
        return _closed(request, student)
    if submitted(form, partial(services.save_answers, request.user, student)):
        return _saved(request, student, _("Your answers are saved."))
    return form_page(request, form, "applications/answers.html", back=_home(student))


@for_applicant
def name(request: Request, student: Student) -> HttpResponse:
    form = NameForm(posted(request), initial={"name": student.name})
    if submitted(form, partial(services.enrol, request.user, student.campaign)):
        return redirect(_home(student))
    return form_page(request, form, title=_("Your name"), button=_("Save"), back=_home(student))


@for_applicant
def choose(request: Request, student: Student) -> HttpResponse:
    rank_url = reverse("applications:rank", args=[student.campaign_id])
    check = partial(services.check_number_of_topics, student.campaign)
    return ticking_page(request, student, "applications/choose.html", rank_url, check)


@for_applicant
def rank(request: Request, student: Student) -> HttpResponse:
    choice = Choice.read(request, student)
    if not choice.topics:
        return redirect("applications:choose", student.campaign_id)
    form = choice.form(request)
    if submitted(
        form, partial(services.send_application, request.user, student, seen=choice.ranks)
    ):
        keep_language(request.user)
        return redirect(_home(student))
    return form_page(
        request,
        form,
        "applications/rank.html",
        campaign=student.campaign,
        student=student,
        choice=choice,
        per_topic=student.campaign.requirements.filter(per_topic=True).exists(),
    )


@for_student
def withdraw(request: Request, student: Student) -> HttpResponse:
    if student.campaign.launched_at:
        return redirect("answers:withdraw", student.campaign_id)
    intro = _("All that you have sent will be deleted, and you will get no offer.") + " "
    if student.may_edit:
        intro += _("You can apply again until applications close.")
    else:
        intro += _("Applications are not open, so you cannot undo this.")
    return confirmation_page(
        request,
        partial(services.withdraw_application, request.user, student),
        title=_("Withdraw your application?"),
        intro=intro,
        button=_("Withdraw my application"),
        danger=True,
        back=_home(student),
    )


@for_student
def remove_document(request: Request, student: Student, document_id: int) -> HttpResponse:
    document = get_object_or_404(student.attachments(), pk=document_id)
    return confirmation_page(
        request,
        partial(services.remove_document, request.user, document),
        title=_("Remove %(name)s?") % {"name": document},
        intro=_("It will no longer be part of your application."),
        button=_("Remove the document"),
        danger=True,
        success=_("The document is removed."),
        back=_home(student),
    )


def document(request: Request, campaign_id: int, document_id: int) -> HttpResponse:
    campaign = get_object_or_404(Campaign, pk=campaign_id)
    found = get_object_or_404(readable_documents(request.user, campaign), pk=document_id)
    return pdf_response(request, bytes(found.content), found.name)


def _saved(request: Request, student: Student, message: str) -> HttpResponse:
    keep_language(request.user)
    messages.success(request, message)
    return redirect(_home(student))


def _closed(request: Request, student: Student) -> HttpResponse:
    messages.error(request, _("Applications are not open. Nothing was changed."))
    return redirect(_home(student))


def _home(student: Student) -> str:
    return reverse("applications:application", args=[student.campaign_id])
