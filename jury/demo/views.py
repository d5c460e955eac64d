"""Playing every role, and reading everyone's mail. Outside the demo, these pages do not exist."""

from functools import wraps
from typing import Any

from django.conf import settings
from django.contrib.auth import login, logout
from django.contrib.auth.decorators import login_not_required
from django.db.models import Exists, OuterRef
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from grants.accounts.access import View
from grants.accounts.models import User
from grants.mail.models import Mail
from grants.site.http import next_path, page_of
from jury.demo.cast import FINISHED, address
from protocols.models import Offer, StandingAnswer
from students.interviews.models import Interview
from students.models import Student
from students.referees.models import Referee


def only_in_demo(view: View) -> View:
    @wraps(view)
    def guarded(request: HttpRequest, **kwargs: Any) -> HttpResponse:
        if not settings.DEMO:
            raise Http404
        return view(request, **kwargs)

    return login_not_required(guarded)


@only_in_demo
@require_POST
def become(request: HttpRequest) -> HttpResponse:
    who = request.POST.get("who", "")
    email = who if "@" in who else address(who)
    user = get_object_or_404(User, email=email, is_active=True)
    login(request, user)
    path = next_path(request)
    return redirect(_start_of(user, request.POST.get("campaign", "")) if path == "/" else path)


def _start_of(user: User, shown: str) -> str:
    """Back to the campaign that was shown, or else to the run that is being played."""
    if shown in map(str, user.memberships.values_list("campaign", flat=True)):
        return reverse("dashboard:home", args=[shown])
    seat = user.memberships.exclude(campaign__launched_at=None).order_by("campaign__launched_at")
    latest = seat.exclude(campaign__name=FINISHED).last()
    return reverse("dashboard:home", args=[latest.campaign_id]) if latest else "/"


@only_in_demo
def students(request: HttpRequest) -> HttpResponse:
    awaited = Exists(Offer.objects.open().filter(student=OuterRef("pk")))
    in_advance = Exists(StandingAnswer.objects.in_force().filter(student=OuterRef("pk")))
    invited = Exists(
        Interview.objects.filter(student=OuterRef("pk"), slot=None, stage__closed_at=None)
    )
    everyone = Student.objects.filter(user__is_active=True).annotate(
        awaited=awaited, in_advance=in_advance, invited=invited
    )
    ordered = everyone.select_related("user", "campaign").order_by(
        "-awaited", "-invited", "-campaign_id", "pk"
    )
    context = {"page": page_of(request, ordered), "awaited": Offer.objects.open().exists()}
    return render(request, "demo/students.html", context)


@only_in_demo
@require_POST
def referee(request: HttpRequest) -> HttpResponse:
    """One whose letter is awaited, if there is any. A referee is never signed in."""
    logout(request)
    referees = Referee.objects.order_by("-pk")
    found = referees.filter(arrived_at=None, declined_at=None).first() or referees.first()
    return redirect(found.path if found else "demo:students")


@only_in_demo
def mailbox(request: HttpRequest) -> HttpResponse:
    page = page_of(request, Mail.objects.select_related("recipient").order_by("-pk"), 20)
    mails = [(mail, mail.link()) for mail in page]
    return render(request, "demo/mailbox.html", {"page": page, "mails": mails})
