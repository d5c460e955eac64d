"""A student's own application."""

from functools import partial, wraps
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _

from grants.accounts.access import Request, View
from grants.accounts.services import keep_language
from grants.campaigns.models import Campaign
from grants.site.forms import confirmation_page, form_page, posted, submitted
from grants.site.http import download
from students import documents, services
from students.access import for_student
from students.choosing import Choice, ticking_page
from students.forms import DocumentForm, NameForm
from students.models import Student
from students.selectors import changed_by_jury, readable_documents


def for_applicant(view: View) -> View:
    """A page that changes the application, and so exists only within the dates."""

    @for_student
    @wraps(view)
    def guarded(request: Request, student: Student, **kwargs: Any) -> HttpResponse:
        if student.campaign.takes_applications:
            return view(request, student, **kwargs)
        messages.error(request, _("Applications are not open. Nothing was changed."))
        return redirect(_home(student))

    return guarded


@for_student
def application(request: Request, student: Student) -> HttpResponse:
    form = DocumentForm(posted(request), request.FILES or None)
    if submitted(form, partial(services.add_document, request.user, student)):
        messages.success(request, _("The document is attached."))
        return redirect(_home(student))
    run, document_count = getattr(student.campaign, "run", None), student.documents.count()
    return form_page(
        request,
        form,
        "applications/application.html",
        campaign=student.campaign,
        student=student,
        ranking=student.ranking(),
        editable=student.campaign.takes_applications,
        # A launch stays unknown to students until the first offers, unless they leave meanwhile.
        superseded=run and (run.announced or hasattr(student, "standing")),
        changed_by_jury=changed_by_jury(student),
        has_documents=document_count > 0,
        has_room=document_count < documents.MOST_DOCUMENTS,
    )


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
        request, form, "applications/rank.html", campaign=student.campaign, choice=choice
    )


@for_student
def withdraw(request: Request, student: Student) -> HttpResponse:
    if student.campaign.launched_at:
        return redirect("answers:withdraw", student.campaign_id)
    if student.campaign.takes_applications:
        intro = _(
            "Your topics and documents will be deleted, and you will get no offer. "
            "You can apply again until applications close."
        )
    else:
        intro = _(
            "Your topics and documents will be deleted, and you will get no offer. "
            "Applications are not open, so you cannot undo this."
        )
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
    return download(bytes(found.content), found.name)


def _home(student: Student) -> str:
    return reverse("applications:application", args=[student.campaign_id])
