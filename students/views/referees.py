"""A student's referees, and the page on which a referee sends their letter."""

from functools import partial

from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from grants.accounts.access import Request
from grants.site.forms import confirmation_page, form_page, posted, submitted
from students import services
from students.access import for_student
from students.documents.forms import PdfForm
from students.models import Student
from students.referees import letters
from students.referees.forms import RefereeForm
from students.referees.models import Referee, ReferenceTerms
from students.referees.selectors import MOST_REMINDERS, references_of


@for_student
def name(request: Request, student: Student, referee_id: int | None = None) -> HttpResponse:
    """Name a referee, perhaps in place of another."""
    old = get_object_or_404(student.referees, pk=referee_id) if referee_id else None
    form = RefereeForm(posted(request), initial={"language": get_language()})
    if submitted(form, partial(services.name_referee, request.user, student, instead_of=old)):
        messages.success(request, _("We have asked your referee for their letter."))
        return redirect(_home(student))
    references = references_of(student)
    context = {"old": old, "references": references, "campaign": student.campaign}
    return form_page(request, form, "referees/name.html", back=_home(student), **context)


@for_student
def remind(request: Request, student: Student, referee_id: int) -> HttpResponse:
    referee = get_object_or_404(student.referees, pk=referee_id)
    intro = _("We mail them their link again: at most %(most)s times, and once in a day.")
    return confirmation_page(
        request,
        partial(services.remind_referee, request.user, referee),
        title=_("Remind %(name)s?") % {"name": referee},
        intro=intro % {"most": MOST_REMINDERS},
        button=_("Send the reminder"),
        success=_("The reminder is on its way."),
        back=_home(student),
    )


@login_not_required
def reference(request: HttpRequest, token: str) -> HttpResponse:
    if not (referee := _holder_of(token)):
        return render(request, "referees/gone.html", status=404)
    form, student = PdfForm(posted(request), request.FILES or None), referee.student
    if submitted(form, partial(letters.send_letter, referee)):
        return redirect(referee.path)
    terms = ReferenceTerms.of(student.campaign)
    return form_page(
        request,
        form,
        "referees/reference.html",
        referee=referee,
        student=student,
        campaign=student.campaign,
        terms=terms,
        due=terms.due_for(student),
    )


@login_not_required
def decline(request: HttpRequest, token: str) -> HttpResponse:
    if not (referee := _holder_of(token)):
        return render(request, "referees/gone.html", status=404)
    return confirmation_page(
        request,
        partial(letters.decline, referee),
        title=_("Decline to write for %(name)s?") % {"name": referee.student},
        intro=_("We tell them only that you cannot write, so that they can ask someone else."),
        button=_("Decline to write"),
        danger=True,
        back=referee.path,
    )


def _holder_of(token: str) -> Referee | None:
    return Referee.objects.filter(token=token).select_related("student__campaign").first()


def _home(student: Student) -> str:
    return reverse("applications:application", args=[student.campaign_id]) + "#references"
