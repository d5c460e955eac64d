"""A student's pages: the question, its consequence, and the receipt."""

from functools import partial, wraps

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from grants.accounts.access import Request, View
from grants.site.forms import confirmation_page, form_page
from protocols.announced import sift
from protocols.in_advance import services
from protocols.in_advance.forms import StandingAnswerForm
from protocols.selectors import still_wanted
from protocols.standing_answers import answer_of, cut_of, hindrance
from students.access import for_student
from students.models import Student


def while_waiting(view: View) -> View:
    @for_student
    @wraps(view)
    def guarded(request: Request, student: Student) -> HttpResponse:
        return _to_status(request, student) or view(request, student)

    return guarded


def _to_status(request: Request, student: Student) -> HttpResponse | None:
    """Mails link here, and what they tell of may be long past."""
    problem = hindrance(student)
    if problem is None:
        return None
    if problem.code != "holds-promise":
        messages.info(request, problem.messages[0])
    return redirect("answers:status", student.campaign_id)


@while_waiting
def receipt(request: Request, student: Student) -> HttpResponse:
    answer = answer_of(student)
    if answer is None:
        return redirect("answers:in-advance-question", student.campaign_id)
    pairs, filled = sift(student, still_wanted(student, cut_of(student)))
    context = {"campaign": student.campaign, "answer": answer, "pairs": pairs, "filled": filled}
    return render(request, "in_advance/receipt.html", context)


@while_waiting
def question(request: Request, student: Student) -> HttpResponse:
    wanted = still_wanted(student, cut_of(student))
    if request.method == "POST":  # always redirected, so that the browser's Back works
        chosen = QueryDict(mutable=True)
        chosen.update({name: request.POST.get(name, "")[:10] for name in ("cut", "accept")})
        page = "confirm" if StandingAnswerForm(student, wanted, chosen).is_valid() else "question"
        return redirect(f"{_url(page, student)}?{chosen.urlencode()}")
    form = StandingAnswerForm(student, wanted, request.GET if "cut" in request.GET else None)
    pairs, filled = sift(student, wanted)
    context = {"campaign": student.campaign, "pairs": pairs, "filled": filled}
    return form_page(request, form, "in_advance/question.html", **context)


@for_student
def confirm(request: Request, student: Student) -> HttpResponse:
    if request.method == "POST":
        return _store(request, student)
    if elsewhere := _to_status(request, student):
        return elsewhere
    seen, wanted = services.mark(student), still_wanted(student, cut_of(student))
    form = StandingAnswerForm(student, wanted, request.GET)
    if not form.is_valid():
        return redirect(_url("question", student))
    cut = form.cleaned_data["cut"]
    pairs, filled = sift(student, [pair for pair in wanted if pair.rank <= cut])
    context = {
        "campaign": student.campaign,
        "pairs": pairs,
        "filled": filled,
        "dropped": [pair for pair in wanted if pair.rank > cut],
        "seen": seen,
        **form.cleaned_data,
    }
    return render(request, "in_advance/confirm.html", context)


def _store(request: Request, student: Student) -> HttpResponse:
    cut, accept = request.POST.get("cut", ""), "accept" in request.POST
    if not (cut.isascii() and cut.isdigit() and len(cut) < 9):
        return redirect(_url("question", student))
    try:
        seen = request.POST.get("seen", "")
        services.give(request.user, student, cut=int(cut), accept=accept, seen=seen)
    except ValidationError as refusal:
        messages.error(request, " ".join(refusal.messages))
        return redirect(_url("question", student))
    return redirect("answers:in-advance", student.campaign_id)


@for_student
def take_back(request: Request, student: Student) -> HttpResponse:
    receipt_url = reverse("answers:in-advance", args=[student.campaign_id])
    if request.method != "POST" and not ((answer := answer_of(student)) and answer.accepts):
        return redirect(receipt_url)
    return confirmation_page(
        request,
        partial(services.take_back, request.user, student),
        back=receipt_url,
        title=_("Take back your acceptance?"),
        intro=_(
            "You stay in the competition. If an offer comes, you are asked for your answer, and "
            "must give it by a deadline. Topics that you gave up stay given up."
        ),
        button=_("Take back my acceptance"),
    )


def _url(name: str, student: Student) -> str:
    return reverse(f"answers:in-advance-{name}", args=[student.campaign_id])
