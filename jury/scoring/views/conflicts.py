from functools import partial

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from grants.accounts.access import Request
from grants.accounts.models import User
from grants.campaigns.access import JURY, for_roles, is_chair
from grants.campaigns.models import Campaign, Role, Topic
from grants.site.forms import confirmation_page, form_page, posted, submitted
from grants.site.http import page_of
from jury.scoring import services
from jury.scoring.forms import ConflictForm, SearchForm
from jury.scoring.models import Rules
from jury.scoring.recusal import scores_students
from jury.scoring.search import students_like, topics_like
from students.models import Student

MATCHES = 10


@for_roles(*JURY)
def home(request: Request, campaign: Campaign) -> HttpResponse:
    seats = campaign.members.all()
    if not is_chair(request.user, campaign):
        seats = seats.filter(user=request.user)
    jurors = seats.values("user")
    declared = campaign.conflicts.filter(juror__in=jurors)
    supervised = campaign.topics.filter(supervisor__user__in=jurors)
    text = SearchForm(request.GET).text
    context = {
        "page": page_of(request, declared.select_related("juror", "student__user", "topic")),
        "supervised": supervised.select_related("supervisor__user"),
        "recuse_supervisors": Rules.of(campaign).recuse_supervisors,
        "extends": scores_students(campaign),
        "text": text,
        "students": students_like(campaign, text)[:MATCHES] if text else [],
        "topics": topics_like(campaign, text)[:MATCHES] if text else [],
        "most": MATCHES,
    }
    return render(request, "scoring/conflicts.html", context)


@for_roles(*JURY)
def with_student(request: Request, campaign: Campaign, student_id: int) -> HttpResponse:
    return _declare(request, campaign, get_object_or_404(campaign.students, pk=student_id))


@for_roles(*JURY)
def with_topic(request: Request, campaign: Campaign, topic_id: int) -> HttpResponse:
    return _declare(request, campaign, get_object_or_404(campaign.topics, pk=topic_id))


def _declare(request: Request, campaign: Campaign, subject: Student | Topic) -> HttpResponse:
    back = reverse("scoring:conflicts", args=[campaign.pk])
    chairs = is_chair(request.user, campaign)
    jurors = User.objects.filter(memberships__campaign=campaign) if chairs else None
    form = ConflictForm(posted(request), jurors, initial={"juror": request.user})
    if submitted(form, partial(services.declare_conflict, request.user, subject)):
        messages.success(request, _("The conflict is declared."))
        return redirect(back)
    return form_page(
        request,
        form,
        "scoring/declare.html",
        title=_("Declare a conflict with “%(name)s”?") % {"name": subject},
        extends=isinstance(subject, Topic) and scores_students(campaign),
        button=_("Declare the conflict"),
        back=back,
    )


@for_roles(Role.CHAIR)
def lift(request: Request, campaign: Campaign, conflict_id: int) -> HttpResponse:
    conflict = get_object_or_404(campaign.conflicts, pk=conflict_id)
    back = reverse("scoring:conflicts", args=[campaign.pk])
    if campaign.launched_at:
        intro = _("They will see these values again. No value changes since the launch.")
    else:
        intro = _("They will see these values again, and their scores there will count.")
    return confirmation_page(
        request,
        partial(services.lift_conflict, request.user, conflict),
        title=_("Lift the conflict of %(juror)s with “%(name)s”?")
        % {"juror": conflict.juror, "name": conflict},
        intro=intro,
        button=_("Lift the conflict"),
        success=_("The conflict is lifted."),
        back=back,
    )
